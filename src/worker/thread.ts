// The entry point of the pool's threads. It lists every kernel that they can run.
import { serveKernels } from '../math/kernel';

serveKernels([]);
