from hybrid.engine.propagation.watched import Watcher as Watcher
