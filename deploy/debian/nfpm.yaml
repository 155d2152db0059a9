# deploy/dist.sh runs this in a folder that has the files, and sets the variables.
name: datagate
arch: ${ARCH}
version: ${VERSION}
version_schema: none
section: science
maintainer: The datagate authors <datagate@example.invalid>
homepage: https://github.com/datagate/datagate
license: MIT
description: |
  Gateway from the dataset identifiers in papers to the data
  It verifies and resolves identifiers, checks manuscripts, and gives archives
  and seismic networks landing pages and DOIs.
depends: [ca-certificates, passwd]
suggests: [poppler-utils]
umask: 0o022
contents:
  - {src: datagate, dst: /usr/bin/datagate}
  - {src: deploy/debian/datagate.service, dst: /lib/systemd/system/datagate.service}
  - {src: deploy/debian/datagate.toml, dst: /etc/datagate/datagate.toml, type: config|noreplace, file_info: {mode: 0o640}}
  - {src: man/*.1.gz, dst: /usr/share/man/man1/}
  - {src: completions/bash, dst: /usr/share/bash-completion/completions/datagate}
  - {src: completions/zsh, dst: /usr/share/zsh/vendor-completions/_datagate}
  - {src: completions/fish, dst: /usr/share/fish/vendor_completions.d/datagate.fish}
  - {src: LICENSE, dst: /usr/share/doc/datagate/copyright}
  - {src: docs, dst: /usr/share/doc/datagate/docs, type: tree}
  - {src: config, dst: /usr/share/doc/datagate/config, type: tree}
  - {src: deploy/monitoring, dst: /usr/share/doc/datagate/deploy/monitoring, type: tree}
  - {src: deploy/nginx.conf, dst: /usr/share/doc/datagate/deploy/nginx.conf}
scripts:
  postinstall: deploy/debian/postinst
  preremove: deploy/debian/prerm
