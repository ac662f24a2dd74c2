"""Runs a search on several threads, and on the workers of an executor.

Start with `WorkerThreads` in `threads.py`. `remote_search.py` and `remote_worker.py` keep whole searches going on
workers, which trade solutions and bounds with the solve at home. `remote_attempts.py` sends single attempts instead.

To add a kind of remote task, write a top-level function of `(job, seconds, *arguments)`, and call it with
`Channel.ask`.
"""
