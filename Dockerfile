FROM python:3.12-slim
RUN apt-get update \
    && apt-get install -y --no-install-recommends libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 \
    && rm -rf /var/lib/apt/lists/*
COPY requirements.txt /source/
RUN pip install --no-cache-dir --requirement /source/requirements.txt
COPY . /source
RUN pip install --no-cache-dir --no-deps /source \
    && useradd --system --create-home gnerc \
    && install --directory --owner gnerc --mode 700 /data
USER gnerc
WORKDIR /data
ENV GNERC_DATA=/data
EXPOSE 8000
CMD ["gunicorn", "gnerc.wsgi", "--bind=0.0.0.0:8000", "--workers=2", "--threads=8", "--preload", "--timeout=120"]
