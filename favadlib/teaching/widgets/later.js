// Asks for the waiting pictures one at a time, so that a reader's own action waits for one picture at most.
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
