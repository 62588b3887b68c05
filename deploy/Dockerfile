# One image for every process. From the top of the checkout:
#   docker build --file deploy/Dockerfile --tag inkroute:0.1.0 .

FROM python:3.11-slim-bookworm AS build
COPY . /src
RUN python -m venv /opt/inkroute \
    && /opt/inkroute/bin/pip install --no-cache-dir "/src[postgres]"

FROM python:3.11-slim-bookworm
RUN groupadd --gid 10001 inkroute \
    && useradd --uid 10001 --gid 10001 --home-dir /var/lib/inkroute --create-home inkroute
COPY --from=build /opt/inkroute /opt/inkroute
ENV PATH="/opt/inkroute/bin:$PATH" \
    INKROUTE_HOME=/var/lib/inkroute
# By number, so that Kubernetes can tell that it is not root.
USER 10001:10001
WORKDIR /var/lib/inkroute
EXPOSE 8000 9400
ENTRYPOINT ["inkroute"]
CMD ["--help"]
