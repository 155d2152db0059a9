FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -o /out/datagate ./cmd/datagate && mkdir -m 700 /out/data && mkdir -m 1777 /out/tmp

FROM scratch
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build --chown=65532:65532 /out /
USER 65532:65532
WORKDIR /data
VOLUME /data
ENV DATAGATE_LISTEN=0.0.0.0:8080
EXPOSE 8080
ENTRYPOINT ["/datagate"]
CMD ["serve"]
