// Runs rollcal under Pyodide. The first message brings the files, and the rest are questions.
let answering;

async function load({ python, rollcal, files }) {
  self.fetch = async (url) => new Response(files.get(String(url)), { headers: { "Content-Type": "application/wasm" } });
  const pyodide = await (await import(`${python}pyodide.mjs`)).loadPyodide({ indexURL: python });
  for (const archive of [`${python}libraries.zip`, rollcal]) pyodide.unpackArchive(files.get(archive), "zip");
  return pyodide.pyimport("rollcal.exports.web.mine.browser").answer;
}

onmessage = async ({ data, ports: [port] }) => {
  if (!port) {
    answering = load(data);
    answering.then(() => postMessage({ ready: true }), () => postMessage({ ready: false }));
    return;
  }
  const answer = await answering;
  try {
    port.postMessage(JSON.parse(answer(JSON.stringify(data))));
  } catch (error) {
    port.postMessage({ error: error.message.trim().split("\n").pop() });
  }
};
