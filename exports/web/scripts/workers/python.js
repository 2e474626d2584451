// Runs rollcal under Pyodide. The first message brings the files, and the rest are questions.

/** @type {Promise<(question: string) => string>} */
let answering;

/** @param {{python: string, rollcal: string, files: Map<string, ArrayBuffer>}} given */
async function load({ python, rollcal, files }) {
  const headers = { "Content-Type": "application/wasm" };
  self.fetch = async (url) => new Response(files.get(String(url)), { headers });
  const { loadPyodide } = await import(`${python}pyodide.mjs`);
  const pyodide = await loadPyodide({ indexURL: python });
  for (const archive of [`${python}libraries.zip`, rollcal])
    pyodide.unpackArchive(files.get(archive), "zip");
  return pyodide.pyimport("rollcal.exports.web.mine.browser").answer;
}

onmessage = async ({ data, ports: [port] }) => {
  if (!port) {
    answering = load(data);
    answering.then(
      () => postMessage({ ready: true }),
      () => postMessage({ ready: false }),
    );
    return;
  }
  const answer = await answering;
  try {
    port.postMessage(JSON.parse(answer(JSON.stringify(data))));
  } catch (error) {
    port.postMessage({ error: String(error).trim().split("\n").pop() });
  }
};
