/**
 * The report of a run or a scan: one HTML page that opens offline.
 * @module
 */
import { renderPage } from "./page/page.ts";
import { pageScripts } from "./page/scripts.ts";
import { runPage, type RunReport } from "./run_report.ts";
import { scanPage, type ScanReport } from "./scan_report.ts";

export { ReportData } from "./dumps/data.ts";
export type { RunReport, ScanReport };

/** One self-contained page, under 10 MB. */
export async function renderReport(report: RunReport): Promise<string> {
  return renderPage(runPage(report), await pageScripts());
}

/** One self-contained page, under 10 MB. */
export async function renderScanReport(report: ScanReport): Promise<string> {
  return renderPage(scanPage(report), await pageScripts());
}
