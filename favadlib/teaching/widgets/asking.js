// Files cross in pieces, each acknowledged, because Jupyter drops a message of over 10 MB without a word.
const PIECE_BYTES = 1_000_000;
const FIRST_CHECK_MS = 3_000;
const LATEST_CHECK_MS = 30_000;
const PATIENCE_MS = 30_000;
const MOST_COPIES = 5;
// Python puts each text of `tr` into the reader's language before it sends this script.
const tr = (text, values = {}) => text.replace(/\{(\w+)\}/g, (_place, name) => values[name]);
const STOPPED = tr("Python is not answering. Run this cell again, or reload the page.");
const SILENT = tr(
  "Python is not answering. If it is busy, wait, and the file will follow. If it has stopped, run this cell again, or reload the page.",
);
const LOST = tr("The connection to Python keeps losing messages. Try again, or reload the page.");

const listeners = new Map(); // by the id of the request that each waits on

// Sends a request until Python answers it. Silence may mean a busy kernel, a dead one, or a lost message, and the page
// cannot tell which. So it reports a long silence and goes on waiting, and it sends small checks. Python answers a
// check with its reply again, or says that the request is missing. Only then is the request sent again.
async function ask(model, status, message, buffers = []) {
  const id = Math.random();
  const warning = setTimeout(() => (status.textContent = SILENT), PATIENCE_MS);
  try {
    for (let copy = 1; copy <= MOST_COPIES; copy++) {
      const { reply, parts } = await sendCopy(model, { ...message, id }, buffers, copy);
      if (reply.error) throw new Error(reply.error);
      if (!reply.missing) return { reply, parts };
    }
    throw new Error(LOST);
  } finally {
    clearTimeout(warning);
  }
}

function sendCopy(model, request, buffers, copy) {
  let timer;
  return new Promise((resolve, reject) => {
    function sendThenCheck(message, parts, wait) {
      const check = () => sendThenCheck({ id: request.id, check: copy }, [], Math.min(2 * wait, LATEST_CHECK_MS));
      timer = setTimeout(check, wait);
      try {
        model.send(message, undefined, parts);
      } catch {
        reject(new Error(STOPPED)); // Jupyter refuses to send once it knows that the kernel is gone
      }
    }
    listeners.set(request.id, (reply, parts) => {
      // A busy kernel answers several checks together, and only the first of those answers may cause a new copy.
      if (!reply.missing || reply.missing === copy) resolve({ reply, parts });
    });
    sendThenCheck(request, buffers, FIRST_CHECK_MS);
  }).finally(() => {
    clearTimeout(timer);
    listeners.delete(request.id);
  });
}

// A listener of the view would be removed with the view, even in the middle of a transfer.
function listen(model) {
  model.on("msg:custom", (reply, parts) => listeners.get(reply.id)?.(reply, parts));
}

async function sendInPieces(model, status, which, blob, name) {
  for (let at = 0; at < blob.size; at += PIECE_BYTES) {
    status.textContent = tr("Sending {name}: {share}%", { name, share: Math.round((100 * at) / blob.size) });
    await ask(model, status, { piece: which }, [await blob.slice(at, at + PIECE_BYTES).arrayBuffer()]);
  }
}
