# "A queueing course", from the guide for instructors: ten weeks.
# Build it with: markov-lessons book site --course queueing.yml
format: 1
title: "Markov chains and queues"
chapters:
  - chains
  - stationary
  - poisson
  - continuous
  - hitting
  - queues
  - reversibility
  - drift
  - networks
# To release the solutions of a chapter, add its name here and build again.
solutions: []
# Each is one of the book's assignments, or the path of your own from this file's folder.
assignments:
  - chains
  - stationary
  - poisson
  - continuous
  - hitting
  - queues
  - drift
  - networks
