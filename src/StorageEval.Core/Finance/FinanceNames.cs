namespace StorageEval.Core.Finance;

/// <summary>The names in the results that the studies write and the workbook reads.</summary>
internal static class FinanceNames
{
    public const string Assets = "finance_assets";
    public const string CashFlow = "finance_cash_flow";
    public const string DailyRevenue = "finance_daily_revenue";
    public const string Inputs = "finance_inputs";
    public const string Schedule = "finance_schedule";
    public const string Statement = "finance_statement";
    public const string Workbook = "finance.xlsx";

    public static IReadOnlyList<string> ScheduleColumns { get; } =
    ["mean_capacity", "in_service", "cells_bought", "power_equipment_bought", "depreciation_share"];

    public static string RevenueOf(string service) => $"revenue_{service}";

    public static string EscalationOf(string revenueLine) => $"escalation_of_{revenueLine}";
}
