// The entry point of the pool's threads. It lists every kernel that they can run.
import { KNN_SHAPLEY } from '../estimators/rows/knn-shapley';
import { serveKernels } from '../math/kernel';

serveKernels([KNN_SHAPLEY]);
