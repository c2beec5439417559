name: HRAID
code: {outer: 10+2, inner: 11+1}
drive:
  capacity: 16TB
  failure: {afr: 2%}
  repair:
    time: 2d
    distribution: exponential
node:
  failure: {afr: 0.5%}
  repair:
    time: 5d
    distribution: exponential
workload:
  requests_per_second: 1000
  write_fraction: 30%
