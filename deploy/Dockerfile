FROM python:3.11-slim AS build
COPY . /source
RUN python -m venv /opt/qsojudge \
 && /opt/qsojudge/bin/pip install --no-cache-dir -c /source/constraints.txt '/source[speech,s3]'

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home --home-dir /data qsojudge
COPY --from=build /opt/qsojudge /opt/qsojudge
ENV PATH=/opt/qsojudge/bin:$PATH QSOJUDGE_DATA=/data
USER 10001
WORKDIR /data
EXPOSE 8000
CMD ["qsojudge", "serve", "--host", "0.0.0.0"]
