// One server, with the packaged extension installed, serves all end-to-end tests.
import { startServer } from './code-server.mjs';

export default async function setUp(project) {
  const { address, stop } = await startServer({ vsix: 'attrix.vsix' });
  project.provide('address', address);
  return stop;
}
