// The buttons that upload and download. asking.js comes before this.
function controls(model, el) {
  const button = Object.assign(document.createElement("button"), {
    className: "jupyter-button widget-button",
    textContent: model.get("label"),
  });
  button.style.cssText = "width:max-content;max-width:100%;margin:2px";
  const status = Object.assign(document.createElement("span"), { role: "status" });
  status.style.cssText = "margin:0 8px;color:var(--jp-widgets-color)";
  el.append(button, status);
  return { button, status };
}

function dayOf(milliseconds) {
  const offsetMs = 60_000 * new Date(milliseconds).getTimezoneOffset();
  return new Date(milliseconds - offsetMs).toISOString().slice(0, 10);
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
    status.textContent = tr("Sending…");
    try {
      const listed = files.map(({ name, size, lastModified }) => ({ name, size, saved_on: dayOf(lastModified) }));
      await ask(model, status, { start: listed });
      for (const [index, file] of files.entries()) await sendInPieces(model, status, index, file, file.name);
      await ask(model, status, { end: true });
      status.textContent = "";
    } catch (error) {
      status.textContent = `${tr("Not uploaded.")} ${error.message}`;
    }
    input.value = "";
    button.disabled = false;
  };
}

function download(model, el) {
  const { button, status } = controls(model, el);
  button.onclick = async () => {
    button.disabled = true;
    status.textContent = tr("Preparing…");
    try {
      const { reply, parts } = await ask(model, status, {});
      const href = URL.createObjectURL(new Blob(parts));
      Object.assign(document.createElement("a"), { href, download: reply.name }).click();
      setTimeout(() => URL.revokeObjectURL(href), PATIENCE_MS);
      status.textContent = "";
    } catch (error) {
      status.textContent = `${tr("Not downloaded.")} ${error.message}`;
    }
    button.disabled = false;
  };
}

export default {
  initialize: ({ model }) => listen(model),
  render: ({ model, el }) => (model.get("sends") ? upload : download)(model, el),
};
