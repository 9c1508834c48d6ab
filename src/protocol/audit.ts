export interface AuditResult {
  warnings: string[];
}
