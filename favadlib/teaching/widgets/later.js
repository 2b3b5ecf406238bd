// Asks for the waiting work one piece at a time, so that a reader's own action waits for one piece at most.
const SETTLE_MS = 1000; // the browser first lays out the page and its equations

function render({ model, el }) {
  const mark = () => el.classList.toggle("favad-finished", model.get("is_done"));
  const ask = () => model.send("next");
  model.on("change:is_done", mark);
  model.on("msg:custom", ask);
  mark();
  setTimeout(ask, SETTLE_MS);
}

export default { render };
