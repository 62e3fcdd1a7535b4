/**
 * The report of a run or a scan: one HTML page that opens offline.
 * @module
 */
export { ReportData } from "./dumps/data.ts";
export { renderReport, type RunReport } from "./run_report.ts";
export { renderScanReport, type ScanReport } from "./scan_report.ts";
