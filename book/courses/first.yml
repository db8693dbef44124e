# "A first course", from the guide for instructors: twelve weeks.
# Build it with: markov-lessons book site --course first.yml
format: 1
title: "Markov chains: a first course"
chapters:
  - chains
  - stationary
  - poisson
  - continuous
  - hitting
  - random-walks
  - queues
  - reversibility
  - metropolis
  - mixing
exams: [exam-first, exam-second]
# To release the solutions of a chapter or an exam, add its name here and build again.
solutions: []
# Each is one of the book's assignments, or the path of your own from this file's folder.
assignments:
  - chains
  - stationary
  - poisson
  - continuous
  - hitting
  - random-walks
  - queues
  - reversibility
  - metropolis
  - mixing
