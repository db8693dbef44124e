from markov_lessons.classroom import expect, hidden, queue_parameters, visible

parameters = queue_parameters


@visible("q1", marks=1)
def small_case(student):
    expect(student.lost(1, 3), 0.25)


@hidden("q1", marks=2)
def own_quokka(student, lam, mu):
    expect(student.share, lam / (lam + mu))
