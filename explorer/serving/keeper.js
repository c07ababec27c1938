// Keeps files in this browser's IndexedDB, and hands them back in pieces.
const MOST = 20 // files; those used longest ago go first
const PIECE = 2 * 2 ** 20 // characters; a websocket message may have 20 MB

const result = (request) =>
  new Promise((resolve, reject) => Object.assign(request, {onsuccess: () => resolve(request.result), onerror: () => reject(request.error)}))

// Stores the text if there is one, and gives what is then stored under the key.
async function exchange(key, text) {
  const opening = indexedDB.open("aberth-explorer", 1)
  opening.onupgradeneeded = () => opening.result.createObjectStore("files").createIndex("used", "used")
  const database = await result(opening)
  const transaction = database.transaction("files", "readwrite")
  const committed = new Promise((resolve) => Object.assign(transaction, {oncomplete: () => resolve(true), onabort: () => resolve(false)}))
  const files = transaction.objectStore("files")
  const kept = text ?? (await result(files.get(key)))?.text
  if (kept != null) files.put({text: kept, used: Date.now()}, key)
  for (const old of (await result(files.index("used").getAllKeys())).slice(0, -MOST)) files.delete(old)
  database.close()
  return (await committed) || text == null ? kept : null
}

export function render({model}) {
  let begun = []
  const answer = async ([key, text]) => {
    const kept = await exchange(key, text).catch(() => null)
    for (let start = 0; text == null && start < kept?.length; start += PIECE) {
      model.send_msg({key, piece: kept.slice(start, start + PIECE)})
    }
    model.send_msg({key, done: kept != null})
  }
  const update = () => {
    const requests = model.requests instanceof Map ? [...model.requests] : Object.entries(model.requests)
    requests.filter(([key]) => !begun.includes(key)).forEach(answer)
    begun = requests.map(([key]) => key)
  }
  model.on("requests", update)
  update()
}
