from hybrid.propagation.watched import Watcher as Watcher
