// Runs rollcal under Pyodide. The first message says where things are, and the rest are questions.
let answering;

async function load({ python, rollcal, bytes }) {
  const plainFetch = fetch;
  let arrived = 0;
  self.fetch = async (...request) => {
    const response = await plainFetch(...request);
    if (!response.ok) postMessage({ failed: true });
    const counter = new TransformStream({
      transform(chunk, onward) {
        postMessage({ progress: (arrived += chunk.length) / bytes });
        onward.enqueue(chunk);
      },
    });
    return new Response(response.body.pipeThrough(counter), response);
  };
  const [pyodide, ...archives] = await Promise.all([
    import(`${python}pyodide.mjs`).then((module) => module.loadPyodide({ indexURL: python })),
    ...[`${python}libraries.zip`, rollcal].map(async (url) => (await fetch(url)).arrayBuffer()),
  ]);
  for (const archive of archives) pyodide.unpackArchive(archive, "zip");
  return pyodide.pyimport("rollcal.exports.web.mine.browser").answer;
}

onmessage = async ({ data, ports: [port] }) => {
  if (!port) {
    answering = load(data);
    answering.then(() => postMessage({ ready: true }), () => postMessage({ failed: true }));
    return;
  }
  const answer = await answering;
  try {
    port.postMessage(JSON.parse(answer(JSON.stringify(data))));
  } catch (error) {
    port.postMessage({ error: error.message.trim().split("\n").pop() });
  }
};
