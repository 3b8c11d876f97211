# The image's configuration. Mount your own over it, or set MME_ variables.
http:
  listen: "0.0.0.0:9412"   # metrics and health; the API and the console need a token too
