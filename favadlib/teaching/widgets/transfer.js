// Files cross in pieces, each acknowledged, because Jupyter drops a message of over 10 MB without a word.
const PIECE_BYTES = 1_000_000;
const PATIENCE_MS = 30_000;

function controls(model, el) {
  const button = Object.assign(document.createElement("button"), {
    className: "jupyter-button widget-button",
    textContent: model.get("label"),
  });
  button.style.cssText = "width:max-content;margin:2px";
  const status = Object.assign(document.createElement("span"), { role: "status" });
  status.style.cssText = "margin:0 8px;color:var(--jp-widgets-color)";
  el.append(button, status);
  return { button, status };
}

function ask(model, message, buffers, patience) {
  const id = Math.random();
  return new Promise((resolve, reject) => {
    const silence = () => reject(new Error("Python is not answering. Run this cell again, or reload the page."));
    const timer = patience && setTimeout(silence, patience);
    model.on("msg:custom", function hear(reply, parts) {
      if (reply.id !== id) return;
      clearTimeout(timer);
      model.off("msg:custom", hear);
      reply.error ? reject(new Error(reply.error)) : resolve({ reply, parts });
    });
    model.send({ ...message, id }, undefined, buffers);
  });
}

function upload(model, el) {
  const { button, status } = controls(model, el);
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: model.get("multiple") });
  input.style.display = "none";
  el.append(input);
  button.onclick = () => input.click();
  input.onchange = async () => {
    const files = [...input.files];
    if (!files.length) return;
    button.disabled = true;
    try {
      await ask(model, { start: files.map(({ name, size }) => ({ name, size })) }, [], PATIENCE_MS);
      for (const [index, file] of files.entries()) {
        for (let at = 0; at < file.size; at += PIECE_BYTES) {
          status.textContent = `Sending ${file.name}: ${Math.round((100 * at) / file.size)}%`;
          await ask(model, { piece: index }, [await file.slice(at, at + PIECE_BYTES).arrayBuffer()], PATIENCE_MS);
        }
      }
      await ask(model, { end: true }, [], PATIENCE_MS);
      status.textContent = "";
    } catch (error) {
      status.textContent = `Not uploaded. ${error.message}`;
    }
    input.value = "";
    button.disabled = false;
  };
}

function download(model, el) {
  const { button, status } = controls(model, el);
  button.onclick = async () => {
    status.textContent = "Preparing…";
    try {
      const { reply, parts } = await ask(model, {}, []);
      const href = URL.createObjectURL(new Blob(parts));
      Object.assign(document.createElement("a"), { href, download: reply.name }).click();
      setTimeout(() => URL.revokeObjectURL(href), PATIENCE_MS);
      status.textContent = "";
    } catch (error) {
      status.textContent = `Not downloaded. ${error.message}`;
    }
  };
}

export default { render: ({ model, el }) => (model.get("sends") ? upload : download)(model, el) };
