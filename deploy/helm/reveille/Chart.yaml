apiVersion: v2
name: reveille
description: An LTE MME, alone or as a pool
type: application
version: 0.1.0
kubeVersion: ">=1.26.0-0"   # load balancers with both SCTP and UDP
