FROM python:3.11-slim
COPY . /source
RUN pip install --no-cache-dir --constraint /source/constraints.txt "/source[deploy]" \
    && install -D /source/deploy/gunicorn.conf.py /etc/gaugebook/gunicorn.conf.py \
    && rm -r /source \
    && useradd --system --create-home gaugebook \
    && install --directory --owner gaugebook --mode 700 /data
USER gaugebook
WORKDIR /data
ENV GAUGEBOOK_DATA_DIR=/data PYTHONUNBUFFERED=1
CMD ["gunicorn", "--config", "/etc/gaugebook/gunicorn.conf.py", "gaugebook.wsgi"]
