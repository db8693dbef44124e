format: jb-book
root: book/index
parts:
  - caption: "Part I: A first course"
    numbered: 2
    chapters:
      - file: book/chains
      - file: book/stationary
      - file: book/poisson
      - file: book/continuous
      - file: book/hitting
      - file: book/random-walks
      - file: book/queues
      - file: book/reversibility
      - file: book/metropolis
      - file: book/mixing
  - caption: "Part II: Computing"
    numbered: 2
    chapters:
      - file: book/power
      - file: book/forests
      - file: book/aggregation
      - file: book/block-iterations
      - file: book/own-chain
  - caption: "Part III: Stability"
    numbered: 2
    chapters:
      - file: book/drift
      - file: book/networks
  - caption: "Appendix"
    numbered: 2
    chapters:
      - file: book/quoted
  - caption: Revision
    chapters:
      - file: book/playground
      - file: book/practice
      - file: book/exams/first
      - file: book/exams/second
  - caption: Homework
    chapters:
      - file: book/assignments/chains
      - file: book/assignments/stationary
      - file: book/assignments/poisson
      - file: book/assignments/continuous
      - file: book/assignments/hitting
      - file: book/assignments/random-walks
      - file: book/assignments/queues
      - file: book/assignments/reversibility
      - file: book/assignments/metropolis
      - file: book/assignments/mixing
      - file: book/assignments/power
      - file: book/assignments/forests
      - file: book/assignments/aggregation
      - file: book/assignments/own-chain
      - file: book/assignments/drift
      - file: book/assignments/networks
  - caption: Teaching
    chapters:
      - file: book/instructors
      - file: book/assignments/repair
  - caption: Reference
    chapters:
      - file: book/results
      - file: book/terms
      - file: book/which-method
      - file: book/notation
      - file: book/reference
      - file: book/bibliography
