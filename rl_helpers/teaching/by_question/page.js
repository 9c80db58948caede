// Draws the marking page. Whatever is set as HTML has been made safe by the kernel.

const COMMENT_KEYS = "asdghjkl";
const LAYOUT = `
<header>
  <select aria-label="Question"></select>
  <span class="count" role="status"></span>
</header>
<details><summary>The question</summary><div class="asked"></div></details>
<div class="columns">
  <section>
    <h4><span class="place"></span>
      <span><button class="back">← Back</button> <button class="next">Next →</button></span></h4>
    <div class="answer"></div>
    <h4>Model answer</h4>
    <div class="model"></div>
  </section>
  <section>
    <h4>Rubric
      <label>Mark <input class="mark" inputmode="decimal"> / <span class="points"></span></label></h4>
    <p class="notice" role="alert"></p>
    <div class="lines"></div>
    <h4>Comment</h4>
    <textarea rows="3" aria-label="Comment"></textarea>
    <div class="comments"></div>
  </section>
</div>
<footer>
  <span><kbd>1</kbd>–<kbd>9</kbd> tick</span> <span><kbd>f</kbd> full marks</span>
  <span><kbd>0</kbd> no marks</span> <span><kbd>m</kbd> type a mark</span>
  <span><kbd>c</kbd> comment, until <kbd>Esc</kbd></span> <span><kbd>Enter</kbd> next unmarked</span>
  <span><kbd>←</kbd> <kbd>→</kbd> back, next</span> <span><kbd>[</kbd> <kbd>]</kbd> question</span>
</footer>`;

function render({ model, el }) {
  const root = document.createElement("div");
  root.className = "rl-marking";
  root.tabIndex = 0;
  root.dataset.lmSuppressShortcuts = "true"; // or JupyterLab would take the keys for its own
  root.innerHTML = LAYOUT;
  el.append(root);
  const part = (selector) => root.querySelector(selector);
  const [mark, comment, chooser] = [".mark", "textarea", "select"].map(part);
  const view = () => model.get("view");

  // A box is opened only when the kernel has caught up, so it never holds another answer's text.
  let awaited = view().serial;
  let opening = null;
  const send = (request) => {
    awaited += 1;
    model.send(request);
  };
  const open = (box) => {
    if (view().serial < awaited) {
      opening = box;
      box.value = "";
    }
    box.focus({ preventScroll: true });
    if (box === mark) box.select();
  };

  function choice(key, isChosen, request) {
    const button = document.createElement("button");
    button.className = "choice";
    button.tabIndex = -1;
    button.setAttribute("aria-pressed", isChosen);
    button.innerHTML = `<kbd>${key ?? "·"}</kbd><div></div>`;
    button.onclick = () => {
      root.focus({ preventScroll: true });
      send(request);
    };
    return button;
  }

  function draw() {
    const now = view();
    awaited = Math.max(awaited, now.serial);
    chooser.replaceChildren(...now.questions.map((title, i) => new Option(title, i)));
    chooser.value = now.question;
    part(".count").textContent = `${now.marked} of ${now.count} marked`;
    part(".place").textContent = now.count ? `Answer ${now.at + 1}` : "Nobody has answered this";
    part(".points").textContent = now.points;
    part(".notice").textContent = now.notice;
    for (const name of ["asked", "answer", "model"]) part(`.${name}`).innerHTML = now[name];
    part(".lines").innerHTML = now.rubric;
    now.lines.forEach((line, i) => {
      const button = choice(i < 9 ? i + 1 : null, line.ticked, { tick: i });
      button.lastChild.innerHTML = line.text;
      button.insertAdjacentHTML("beforeend", `<b>${Number(line.points)}</b>`);
      part(".lines").append(button);
    });
    part(".comments").replaceChildren(
      ...now.comments.map(({ text, used }, i) => {
        const button = choice(COMMENT_KEYS[i], used, { reuse: i });
        button.lastChild.textContent = text;
        return button;
      }),
    );
    if (document.activeElement !== mark) mark.value = now.mark ?? "";
    if (document.activeElement !== comment && !opening) comment.value = now.comment;
    if (opening && now.serial === awaited) {
      const [box, typed] = [opening, opening.value];
      opening = null;
      if (box === comment) box.value = [now.comment, typed].filter(Boolean).join("\n\n");
      if (box === comment && typed) saveComment(document.activeElement !== comment);
    }
  }

  let timer = null;
  let edited = false;
  function saveComment(finished) {
    clearTimeout(timer);
    if (!opening) send({ comment: comment.value, finished });
  }
  comment.oninput = () => {
    edited = true;
    clearTimeout(timer);
    timer = setTimeout(saveComment, 500, false);
  };
  comment.onblur = () => {
    // Keys that follow may move on, so what was typed ahead of the kernel cannot wait for it.
    if (opening === comment) {
      opening = null;
      clearTimeout(timer);
      if (comment.value) send({ append: comment.value });
    } else if (edited) saveComment(true);
    edited = false;
  };
  mark.onchange = () => send({ mark: mark.value });
  chooser.onchange = () => {
    root.focus({ preventScroll: true });
    send({ question: Number(chooser.value) });
  };
  part(".back").onclick = () => send({ step: -1 });
  part(".next").onclick = () => send({ step: 1 });

  function requestFor(key) {
    if (/^[1-9]$/.test(key)) return { tick: key - 1 };
    if (key.length === 1 && COMMENT_KEYS.includes(key)) return { reuse: COMMENT_KEYS.indexOf(key) };
    return {
      0: { mark: "0" },
      f: { full: true },
      Enter: { unmarked: true },
      ArrowLeft: { step: -1 },
      ArrowRight: { step: 1 },
      "[": { question: view().question - 1 },
      "]": { question: view().question + 1 },
    }[key];
  }

  root.onkeydown = (event) => {
    const { key, target } = event;
    if (target === mark || target === comment) {
      if (key !== "Escape" && (key !== "Enter" || (target === comment && !event.ctrlKey))) return;
      root.focus({ preventScroll: true });
    } else if (target === chooser || event.ctrlKey || event.metaKey || event.altKey) {
      return;
    } else if (key === "Enter" && target !== root) {
      return;
    } else if (key === "c" || key === "m") {
      open(key === "c" ? comment : mark);
    } else if (requestFor(key)) {
      send(requestFor(key));
    } else {
      return;
    }
    event.preventDefault();
    event.stopPropagation();
  };

  model.on("change:view", draw);
  draw();
  setTimeout(() => root.focus({ preventScroll: true }), 300);
  return () => model.off("change:view", draw);
}

export default { render };
