import os

bind = os.environ.get("WEB_BIND", "127.0.0.1:8000")
workers = int(os.environ.get("WEB_CONCURRENCY", "2"))
# With threads, a long export does not look like a hung worker.
worker_class = "gthread"
threads = 4
graceful_timeout = 30
