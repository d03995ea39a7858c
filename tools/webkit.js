import { spawn } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

function findMiniBrowser() {
  const folders = readdirSync('/usr/lib').map((name) => join('/usr/lib', name));
  const places = folders.flatMap((folder) =>
    ['4.1', '4.0'].map((api) => join(folder, `webkit2gtk-${api}/MiniBrowser`)),
  );
  const path = process.env.WEBKIT_PATH ?? places.find((place) => existsSync(place));
  if (!path) throw new Error("WebKitGTK's MiniBrowser was not found. Install webkit2gtk-driver, or set WEBKIT_PATH.");
  return path;
}

function freePort() {
  return new Promise((resolve) => {
    const server = createServer().listen(0, '127.0.0.1', () => {
      const { port } = server.address();
      server.close(() => resolve(port));
    });
  });
}

/** Starts WebKitGTK through its WebDriver. Run it inside tools/with-sound.sh. */
export async function launchWebKit() {
  const binary = findMiniBrowser();
  const port = await freePort();
  // In a process group of its own, so that closing it also ends a browser that has hung.
  const driver = spawn('WebKitWebDriver', [`--port=${port}`], { stdio: 'ignore', detached: true });
  async function send(path, body) {
    const response = await fetch(
      `http://127.0.0.1:${port}${path}`,
      body && { method: 'POST', body: JSON.stringify(body) },
    );
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebKit: ${value.error}: ${value.message}`);
    return value;
  }
  for (let tries = 0; tries < 200 && !(await send('/status').catch(() => false)); tries++) await sleep(50);
  const { sessionId, capabilities } = await send('/session', {
    capabilities: {
      alwaysMatch: { timeouts: { script: 280_000 }, 'webkitgtk:browserOptions': { binary, args: ['--automation'] } },
    },
  });
  const command = (path, body) => send(`/session/${sessionId}${path}`, body);

  return {
    version: `WebKitGTK ${capabilities.browserVersion}`,
    goto: (url) => command('/url', { url }),
    async evaluate(run, argument = null) {
      const script = `const [argument, done] = arguments;
        Promise.resolve(argument).then(${run}).then((value) => done({ value }), (error) => done({ thrown: String(error) }));`;
      const { value, thrown } = await command('/execute/async', { script, args: [argument] });
      if (thrown) throw new Error(thrown);
      return value;
    },
    async click(x, y) {
      const steps = [
        { type: 'pointerMove', x, y },
        { type: 'pointerDown', button: 0 },
        { type: 'pointerUp', button: 0 },
      ];
      await command('/actions', { actions: [{ type: 'pointer', id: 'mouse', actions: steps }] });
    },
    screenshot: async () => Buffer.from(await command('/screenshot'), 'base64'),
    close: async () => void process.kill(-driver.pid, 'SIGKILL'),
  };
}
