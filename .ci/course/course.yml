title: 'STAT 310: <b>Chains</b> & "queues" at *λ* < μ'
chapters: [chains, poisson, stationary, hitting, queues, random-walks]
exams: [exam-first]
solutions: [chains]
assignments: [chains, private/kiosk.md]
