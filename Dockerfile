FROM python:3.13-slim AS build
COPY . /source
RUN python -m venv /opt/wardplan \
    && /opt/wardplan/bin/pip install --no-cache-dir "/source[postgres]"

FROM python:3.13-slim
COPY --from=build /opt/wardplan /opt/wardplan
RUN useradd --uid 10001 --home-dir /data --no-create-home wardplan \
    && install -d -o wardplan -g wardplan -m 700 /data
# The solver is compiled for the processor that it runs on, at the first start.
ENV PATH=/opt/wardplan/bin:$PATH WARDPLAN_DATA_DIR=/data NUMBA_CACHE_DIR=/data/kernels
USER wardplan
WORKDIR /data
VOLUME /data
EXPOSE 8000
ENTRYPOINT ["wardplan"]
CMD ["serve", "--host", "0.0.0.0"]
