// Each test runner gets one server, with the packaged extension installed, for all its end-to-end tests.
import { startServer } from './code-server.mjs';

export default async function setUp(project) {
  const start = () => startServer({ vsix: 'attrix.vsix' });
  const servers = await Promise.all(Array.from({ length: project.config.maxWorkers }, start));
  project.provide(
    'addresses',
    servers.map(({ address }) => address),
  );
  return () => Promise.all(servers.map(({ stop }) => stop()));
}
