# `make image` builds this. The files come in an archive, because that keeps
# their owners and the binary's capabilities with no shell to set them.
FROM scratch
ADD rootfs.tar /

ARG VERSION
ARG COMMIT
LABEL org.opencontainers.image.title=Reveille \
      org.opencontainers.image.description="An LTE MME" \
      org.opencontainers.image.licenses=Apache-2.0 \
      org.opencontainers.image.version=$VERSION \
      org.opencontainers.image.revision=$COMMIT

USER 65532:65532
# Unlike MME_STORE_DIR, this yields to a configuration file.
ENV XDG_STATE_HOME=/var/lib
VOLUME /var/lib/reveille
EXPOSE 36412/sctp 2123/udp 2152/udp 9412/tcp
HEALTHCHECK --interval=5s --timeout=6s --start-period=60s CMD ["mme", "health", "--config", "/etc/reveille/mme.yaml"]
ENTRYPOINT ["mme"]
CMD ["run", "--config", "/etc/reveille/mme.yaml"]
