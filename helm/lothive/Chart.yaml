apiVersion: v2
name: lothive
description: Capacity-aware lot sizing for a whole bill of materials, re-planned on every demand change
type: application
version: 0.1.0
appVersion: "0.1.0"
kubeVersion: ">=1.25.0-0"
keywords: [mrp, lot-sizing, planning, kafka]
