#!/usr/bin/env bash
# Builds the static binaries, the Debian packages and their checksums into dist/.
set -euo pipefail
cd "$(dirname "$0")/.."

NFPM=github.com/goreleaser/nfpm/v2/cmd/nfpm@v2.45.2
PLATFORMS=${PLATFORMS:-linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64}
SOURCE_DATE_EPOCH=$(git log -1 --format=%ct 2>/dev/null || date +%s)
# Without a tag, the version still grows with each commit, as apt needs.
VERSION=${VERSION:-$(git describe --tags --exact-match 2>/dev/null || echo "0.0.$SOURCE_DATE_EPOCH")}
VERSION=${VERSION#v}
export CGO_ENABLED=0 SOURCE_DATE_EPOCH VERSION

dist=$PWD/dist
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
rm -rf "$dist"
mkdir -p "$dist" "$stage"/{man,completions,config,bin}
build() { go build -trimpath -ldflags "-s -w -X github.com/datagate/datagate/internal/version.release=$VERSION" -o "$1" ./cmd/datagate; }

build "$stage/bin/datagate"
"$stage/bin/datagate" manual "$stage/man"
gzip -9n "$stage"/man/*.1
for shell in bash zsh fish; do "$stage/bin/datagate" completion "$shell" >"$stage/completions/$shell"; done
cp -R LICENSE docs deploy "$stage"
cp -R config/examples "$stage/config"

for platform in $PLATFORMS; do
  os=${platform%/*} arch=${platform#*/}
  binary=$dist/datagate_${VERSION}_${os}_$arch
  [ "$os" != windows ] || binary+=.exe
  GOOS=$os GOARCH=$arch build "$binary"
  if [ "$os" = linux ]; then
    cp "$binary" "$stage/datagate"
    (cd "$stage" && ARCH=$arch go run "$NFPM" package --config deploy/debian/nfpm.yaml --packager deb --target "$dist")
  fi
done
(cd "$dist" && shasum -a 256 datagate_* >SHA256SUMS)
