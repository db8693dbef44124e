// The bar that says what Python is doing. It stands in the header, so that it covers no control.

/** A request that takes longer than this many milliseconds shows the bar, with its Stop button. */
const SLOW = 600;

/** Return what there is to say of libraries that could not be fetched, or have been at last. */
function libraryNews({ missing, recovered }) {
  const [[name, reason] = []] = missing;
  if (name) return `${name} could not be fetched (${reason}).`;
  return recovered.length > 0 ? `${recovered[0]} has arrived. Run the cell again.` : "";
}

/** Progress goes between the header's buttons, so nothing moves. A notice takes a row below them. */
function place(bar, isNotice) {
  if (bar.isConnected && bar.classList.contains("notice") === isNotice) return;
  bar.classList.toggle("notice", isNotice);
  const header = document.querySelector(".bd-header-article");
  if (!header) return document.body.append(bar);
  header.classList.toggle("with-notice", isNotice);
  if (isNotice) header.append(bar);
  else header.querySelector(".header-article-items__end").before(bar);
  // Links and the keyboard's focus must land below the taller header.
  const padding = isNotice ? `${header.offsetHeight + 16}px` : "";
  document.documentElement.style.scrollPaddingTop = padding;
}

export function showStatus(python) {
  const bar = document.createElement("aside");
  bar.className = "python-status";
  bar.ariaLabel = "Python";
  bar.innerHTML = `<progress aria-label="Loading Python"></progress><span role="status"></span>
    <button type="button" class="stop">Stop</button>
    <button type="button" class="retry">Try again</button>
    <button type="button" class="dismiss">Close</button>`;
  const [progress, text, stop, retry, dismiss] = bar.children;
  let slow = false;
  let timer;

  function update() {
    const message = python.message || (slow ? "Running…" : libraryNews(python));
    if (!message && bar.hidden && bar.dataset.state === python.state) return;
    const news = Boolean(message) && message === libraryNews(python);
    const failed = python.state === "error" || (news && python.missing.size > 0);
    bar.dataset.state = failed ? "error" : python.state;
    bar.hidden = !message;
    if (text.textContent !== message) text.textContent = message;
    progress.hidden = python.state !== "loading";
    progress.value = python.progress;
    stop.hidden = !(slow && python.state === "live");
    retry.hidden = !failed;
    dismiss.hidden = !(failed || news);
    place(bar, !bar.hidden && !dismiss.hidden);
  }

  python.addEventListener("change", () => {
    if (!python.busy) {
      clearTimeout(timer);
      timer = undefined;
      slow = false;
    } else {
      timer ??= setTimeout(() => {
        slow = true;
        update();
      }, SLOW);
    }
    update();
  });
  stop.addEventListener("click", () => python.stop());
  retry.addEventListener("click", () => python.retry());
  dismiss.addEventListener("click", () => {
    python.dismiss();
    bar.hidden = true;
    place(bar, false);
  });
  update();
}
