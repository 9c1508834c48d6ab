export interface WhatIfResult {
  warnings: string[];
}

export interface CounterfactualResult {
  warnings: string[];
}

export interface DependenceResult {
  warnings: string[];
}

export interface ComparisonResult {
  warnings: string[];
}
