"""The Python that runs in the reader's browser.

Read the files in this order.

- session.py: carries out the page's requests, such as to run a cell or to draw an explorer.
- checkpoints.py: undoes a cell's run, so that running it again gives the same result.
- display.py: collects what a cell prints and displays.
- opening.py: reads a student's notebook on its assignment's page.
- drilling.py: sets a drill, and judges an answer to it.
- playground/: reads and studies the chain that a reader draws or types.
- pyplot_backend.py and pyplot_canvas.py: make `plt.show()` behave as it does in Jupyter.
- figure_downloads.py: makes `Figure.save` give the reader a file.
- written_files.py: offers the other files that a reader's cell writes.
- wide_integers.py: gives a reader's numpy 64-bit integers.
- libraries.py: fetches a library such as sympy when it is first imported.
- outputs.py: turns an output into HTML; the build uses it too, so that the two agree.
"""
