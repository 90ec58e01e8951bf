#!/usr/bin/env node
// Plain JavaScript, so that a Node too old for the rest can still say so.
const [major, minor] = process.versions.node.split('.').map(Number);
if (major < 22 || (major === 22 && minor < 19)) {
  console.error(`Sheepskin needs Node 22.19 or newer, and this is ${process.versions.node}.`);
  process.exit(2);
}

// `npm run` starts in the project's folder, but the user's paths are relative to their own.
if (process.env.npm_lifecycle_event === 'sheepskin' && process.env.INIT_CWD) {
  process.chdir(process.env.INIT_CWD);
}

(await import('node:module')).enableCompileCache();
const { main } = await import('../src/cli/main.ts');
await main(process.argv.slice(2));
