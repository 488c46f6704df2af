# A cluster on one machine: storage, silos that scale, and a viewer of traces and metrics. See docs/cluster.md.
#
#   docker compose up --build --wait --scale silo=4
#   docker compose run --rm --user "$(id -u)" cli run scenarios/market/market.yaml
#
# The viewer is at http://127.0.0.1:18888. No other port leaves the compose network.
name: storageeval

# The key is the one that Microsoft publishes for every Azurite; it is no secret.
x-cluster: &cluster
  STORAGEEVAL_CLUSTER: "DefaultEndpointsProtocol=http;AccountName=devstoreaccount1;AccountKey=Eby8vdM02xNOcqFlqUwJPLlmEtlCDXJ1OUzFT50uSRZ6IFsuFq2UVErCz4I6tq/K1SZFPTOtr/KBHBeksoGMGw==;BlobEndpoint=http://azurite:10000/devstoreaccount1;TableEndpoint=http://azurite:10002/devstoreaccount1"

services:
  azurite:
    image: mcr.microsoft.com/azure-storage/azurite:3.35.0
    command: [azurite, --silent, --disableTelemetry, --location, /data, --blobHost, 0.0.0.0, --tableHost, 0.0.0.0]
    volumes: ["storage:/data"]
    restart: unless-stopped

  silo:
    build: {context: ., dockerfile: silo/Dockerfile, target: silo}
    command: [--address, hostname, --trust-network, --health-port, "8080"]
    environment:
      <<: *cluster
      OTEL_EXPORTER_OTLP_ENDPOINT: http://viewer:18890
      OTEL_EXPORTER_OTLP_PROTOCOL: http/protobuf
      OTEL_BSP_SCHEDULE_DELAY: "1000"
      OTEL_METRIC_EXPORT_INTERVAL: "5000"
    healthcheck:
      # The runtime image has no curl.
      test: [CMD, bash, -c, 'exec 3<>/dev/tcp/$$HOSTNAME/8080 && printf "GET /health HTTP/1.0\r\n\r\n" >&3 && grep -q "200 OK" <&3']
      interval: 10s
      start_period: 30s
    deploy: {replicas: 2}
    depends_on: [azurite, viewer]
    restart: unless-stopped

  viewer:
    image: mcr.microsoft.com/dotnet/aspire-dashboard:9.0
    environment:
      DOTNET_DASHBOARD_UNSECURED_ALLOW_ANONYMOUS: "true"
    ports: ["127.0.0.1:18888:18888"]

  # It depends on no service, since `run` would then scale the silos back to the number above.
  cli:
    profiles: [cli]
    build: {context: ., dockerfile: silo/Dockerfile, target: cli}
    environment: *cluster
    volumes: [".:/work"]

volumes:
  storage:
