# One image for every process. From the top of the checkout:
#   docker build --file deploy/Dockerfile --tag inkroute:0.1.0 .

# Any image of Debian or Ubuntu that has Python 3.11 or later, with its venv module and its headers.
ARG BASE_IMAGE=python:3.11-slim-bookworm

# PyMaxflow has no wheel for arm64, so pip compiles it there. The compiler stays out of the last stage.
FROM ${BASE_IMAGE} AS compiler
# The version is the base image's choice.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install --yes --no-install-recommends g++ \
    && rm -rf /var/lib/apt/lists/*

FROM compiler AS build
# With PyMaxflow here, any processor builds as arm64 does.
ARG PIP_NO_BINARY=""
COPY . /src
RUN python3 -m venv /opt/inkroute \
    && /opt/inkroute/bin/pip install --no-cache-dir "/src[postgres]"

FROM ${BASE_IMAGE}
# The font draws Chinese, Japanese and Korean on the pages that are made from messages and office files.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install --yes --no-install-recommends fonts-wqy-microhei \
    && rm -rf /var/lib/apt/lists/* \
    && groupadd --gid 10001 inkroute \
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
