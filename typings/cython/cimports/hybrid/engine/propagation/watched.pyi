from hybrid.engine.propagation.watched import WatchedPropagator as WatchedPropagator
