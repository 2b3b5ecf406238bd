// Keeps a page's work in the browser's own storage. asking.js comes before this.
// The store "records" has {text, digests} for each key, and "files" has the content for each digest.
const KEPT = tr("Your work is kept in this browser.");
const NOT_KEPT = tr("This browser could not keep your work. Save it as a workbook before you leave.");

const result = request =>
  new Promise((resolve, reject) => {
    request.onsuccess = request.oncomplete = () => resolve(request.result);
    request.onerror = request.onabort = () => reject(request.error ?? new Error(tr("The storage is full.")));
  });

function openDatabase() {
  const request = indexedDB.open("favadlib", 1);
  request.onupgradeneeded = () => ["records", "files"].forEach(name => request.result.createObjectStore(name));
  return result(request);
}

const read = (database, store, key) => result(database.transaction(store).objectStore(store).get(key));

// In one transaction, so that no record is ever without its files.
async function write(database, key, record, newFiles) {
  const transaction = database.transaction(["records", "files"], "readwrite");
  const [records, files] = ["records", "files"].map(name => transaction.objectStore(name));
  const done = result(transaction);
  for (const [digest, content] of newFiles) files.put(content, digest);
  if (record.text) records.put(record, key);
  else records.delete(key);
  const used = new Set((await result(records.getAll())).flatMap(each => each.digests));
  for (const digest of await result(files.getAllKeys())) if (!used.has(digest)) files.delete(digest);
  await done;
}

function keeperOf(model) {
  const status = Object.assign(document.createElement("span"), { className: "favad-kept" });
  const known = new Map(); // the text under each key, as this page last read or wrote it
  let queue = Promise.resolve();

  // Tells Python of each record that is new to this page. Another tab may have changed it.
  async function look(database, isSaving = false) {
    const news = {};
    for (const key of [model.get("key"), ...model.get("others")]) {
      const record = (await read(database, "records", key)) ?? { text: "", digests: [] };
      if (record.text !== (known.get(key) ?? "")) news[key] = record;
    }
    if (!Object.keys(news).length) return;
    const { reply } = await ask(model, status, { found: news });
    for (const digest of reply.needs) {
      await sendInPieces(model, status, digest, new Blob([await read(database, "files", digest)]), "your files");
    }
    await ask(model, status, { end: true, is_saving: isSaving });
    for (const [key, record] of Object.entries(news)) known.set(key, record.text);
  }

  async function save(database) {
    await look(database, true); // so that neither this tab's work nor another's is overwritten
    const [key, record] = [model.get("key"), model.get("record")];
    if (!record || record.text === (known.get(key) ?? "")) return;
    status.textContent = tr("Keeping…");
    const held = await result(database.transaction("files").objectStore("files").getAllKeys());
    const newFiles = [];
    for (const digest of record.digests.filter(each => !held.includes(each))) {
      const { reply, parts } = await ask(model, status, { file: digest });
      if (reply.gone) return; // a later record has replaced this one, and has its own turn
      newFiles.push([digest, await new Blob(parts).arrayBuffer()]);
    }
    await write(database, key, record, newFiles);
    known.set(key, record.text);
  }

  function inTurn(job) {
    queue = queue
      .then(async () => {
        const database = await openDatabase();
        await job(database).finally(() => database.close());
        status.textContent = known.get(model.get("key")) ? KEPT : "";
      })
      .catch(error => (status.textContent = `${NOT_KEPT} ${error.message}`));
  }

  return { status, look: () => inTurn(look), save: () => inTurn(save) };
}

export default () => {
  let keeper;
  return {
    initialize: ({ model }) => listen(model),
    render({ model, el }) {
      keeper ??= keeperOf(model);
      el.append(keeper.status);
      keeper.look();
      model.on("change:record", keeper.save);
      addEventListener("focus", keeper.look);
      return () => removeEventListener("focus", keeper.look);
    },
  };
};
