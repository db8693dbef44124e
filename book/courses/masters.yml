# "A master's course", from the guide for instructors: twelve weeks, after revising four chapters.
# Build it with: markov-lessons book site --course masters.yml
format: 1
title: "Markov chains: a master's course"
chapters:
  - chains
  - stationary
  - poisson
  - continuous
  - hitting
  - queues
  - reversibility
  - metropolis
  - mixing
  - power
  - forests
  - aggregation
  - block-iterations
  - own-chain
  - drift
  - networks
# To release the solutions of a chapter, add its name here and build again.
solutions: []
# Each is one of the book's assignments, or the path of your own from this file's folder.
assignments:
  - hitting
  - reversibility
  - metropolis
  - mixing
  - power
  - forests
  - aggregation
  - own-chain
  - drift
  - networks
