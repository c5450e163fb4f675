FROM python:3.12-slim
COPY . /source
RUN pip install --no-cache-dir '/source[server]' && rm -r /source \
    && useradd --create-home groupage && install -d -o groupage /data /data/maps
USER groupage
ENV GROUPAGE_DATA_DIR=/data NUMBA_CACHE_DIR=/data/kernels
EXPOSE 8000
CMD ["groupage", "serve", "--host", "0.0.0.0"]
