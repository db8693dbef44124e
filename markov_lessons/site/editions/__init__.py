"""A course's own edition of the book, as docs/editions.md describes.

An edition is made by rewriting a copy of the book's sources, which Sphinx then builds as usual.
Read the files in this order.

- full_book.py: the chapters, what each needs, and what each label names.
- course.py: reads the course file, and refuses a mistake with its line.
- own_assignments.py: checks a lecturer's assignment, and embeds the files that it shows.
- sources.py: writes the edition's sources, by the next five steps.
- solutions.py: takes out the withheld solutions.
- rewording.py: mends the sentences that are true only of the full book.
- reference_pages.py: cuts the lists at the back down to the edition's chapters.
- front_page.py: describes the course.
- citations.py: puts words in the place of each link to a page that is left out.
- extension.py: a Sphinx extension, for the title and for the cells that are withheld.
- mistakes.py: finds the line of a lecturer's assignment of which Sphinx complains.
- publishing.py: puts the built site in its folder, in the place of an earlier build.
"""
