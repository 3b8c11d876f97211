// Package ship tests Reveille as it is shipped: the image, the packages and the
// files in deploy/. Its tests have the build tag "ship". They need root, Docker
// and the Debian packages that .ci/run names; `make test-ship` runs them.
//
// No image is pulled. Where Compose names Prometheus or Redis, Debian's binary
// runs in its place (testdata/debian.yaml).
package ship
