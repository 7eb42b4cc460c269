import os

bind = os.environ.get("WEB_BIND", "127.0.0.1:8000")
workers = int(os.environ.get("WEB_CONCURRENCY", "2"))
# With threads, a long export does not look like a hung worker.
worker_class = "gthread"
threads = 4
graceful_timeout = 30
# Longer than Caddy keeps an idle connection, which it would otherwise reuse just as it is closed.
keepalive = 150
# The socket would go in the home folder, which the service cannot write.
control_socket_disable = True
