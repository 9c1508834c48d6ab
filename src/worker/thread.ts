// The entry point of the pool's threads. It lists every kernel that they can run.
import { KNN_SHAPLEY } from '../estimators/rows/knn-shapley';
import { CENSUS } from '../estimators/tree/census';
import { PATH_SHAPLEY } from '../estimators/tree/path-shapley';
import { TREE_INTERACTIONS } from '../estimators/tree/tree-interactions';
import { TREE_SHAPLEY } from '../estimators/tree/tree-shapley';
import { serveKernels } from '../math/kernel';

serveKernels([CENSUS, KNN_SHAPLEY, PATH_SHAPLEY, TREE_INTERACTIONS, TREE_SHAPLEY]);
