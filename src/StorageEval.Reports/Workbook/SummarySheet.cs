using ClosedXML.Excel;
using StorageEval.Core.Finance;

namespace StorageEval.Reports.Workbook;

/// <summary>The results of all assets together, and the terms that their statements share.</summary>
internal sealed class SummarySheet
{
    private const int FirstTermRow = 12;
    private const int FirstYearRow = 5;

    private readonly IXLWorksheet _sheet;
    private readonly Dictionary<string, string> _escalations = [];

    public SummarySheet(IXLWorksheet sheet, List<(string Name, double? Value)> terms, string currency)
    {
        _sheet = sheet;
        sheet.Cell(1, 1).Heading($"Project finance, in {currency} of each year");
        sheet
            .Cell(2, 1)
            .Text(
                "Blue cells are inputs. Dispatch and wear are as the run found them: "
                    + "to change size, prices or life, run the scenario again."
            );
        sheet.Cell(FirstTermRow - 1, 1).Heading("Terms (rates are fractions; 1 is yes and 0 is no)");
        foreach (var (index, (name, value)) in terms.Index())
        {
            sheet.Cell(FirstTermRow + index, 1).Text(name);
            var cell = sheet.Cell(FirstTermRow + index, 2).Input(value);

            // A service's name is the user's, and need not be a valid name in a formula.
            if (name.StartsWith(FinanceNames.EscalationOf(""), StringComparison.Ordinal))
                _escalations[name] = cell.Reference();
            else
                cell.AddToNamed(name);
        }

        Result(
                9,
                "Nominal discount rate",
                "IF(discount_rate_is_real=1,(1+discount_rate)*(1+inflation)-1,discount_rate)",
                Cells.Percent
            )
            .AddToNamed("nominal_discount_rate");
        sheet.Columns(1, 10).Width = 18;
        sheet.Column(1).Width = 46;
    }

    /// <summary>What a formula writes for the escalation of this revenue line.</summary>
    public string EscalationOf(string revenueLine) =>
        _escalations.GetValueOrDefault(FinanceNames.EscalationOf(revenueLine), "revenue_escalation");

    public void Fill(StatementSheet[] statements, int years)
    {
        AddYears(statements, years);
        _sheet.Range(FirstYearRow, 5, FirstYearRow + years, 5).AddToNamed("net_cash_flows");
        _sheet.Cell(4, 1).Heading("Results");
        Result(5, "NPV", $"SUM(F{FirstYearRow}:F{FirstYearRow + years})", Cells.Money).AddToNamed("net_present_value");
        _sheet.Cell(FirstYearRow - 1, 9).Heading("Asset");
        _sheet.Cell(FirstYearRow - 1, 10).Heading("NPV");
        foreach (var (index, statement) in statements.Index())
        {
            _sheet.Cell(FirstYearRow + index, 9).Text(statement.Asset);
            _sheet.Cell(FirstYearRow + index, 10).Formula(statement.Npv.Reference(), Cells.Money);
        }
    }

    public void AddRates(double? irr, double? mirr, string? irrNote)
    {
        // A spreadsheet finds one rate near its guess, which would mislead where there are several.
        Result(
            6,
            "IRR",
            irr is null ? "\"see the note\"" : Rate($"IRR(net_cash_flows,{irr:0.######})", irr),
            Cells.Percent
        );
        Result(7, "MIRR", Rate("MIRR(net_cash_flows,nominal_discount_rate,reinvestment_rate)", mirr), Cells.Percent);
        if (irrNote is not null)
            _sheet.Cell(3, 1).Text($"Note on the run's own inputs: {irrNote}");
    }

    /// <summary>
    /// ClosedXML lacks IRR and MIRR (error type 5), so the value that it stores falls back on the run's own rate.
    /// A spreadsheet has both functions, and never takes that branch.
    /// </summary>
    private static string Rate(string call, double? asRun)
    {
        var fallback = asRun is null ? "\"none\"" : $"{asRun:R}";
        return $"IFERROR({call},IF(ERROR.TYPE({call})=5,{fallback},\"none found\"))";
    }

    private void AddYears(StatementSheet[] statements, int years)
    {
        string[] headings = ["Year", "Net cash flow", "Present value", "Running total"];
        foreach (var (index, heading) in headings.Index())
            _sheet.Cell(FirstYearRow - 1, 4 + index).Heading(heading);
        for (var year = 0; year <= years; year++)
        {
            var row = FirstYearRow + year;
            _sheet.Cell(row, 4).Value = year;
            var flows = statements.Select(statement => statement.NetCashFlow(year).Reference());
            _sheet.Cell(row, 5).Formula(string.Join("+", flows), Cells.Money);
            _sheet.Cell(row, 6).Formula($"E{row}/(1+nominal_discount_rate)^D{row}", Cells.Money);
            _sheet.Cell(row, 7).Formula($"SUM(F${FirstYearRow}:F{row})", Cells.Money);
        }
    }

    private IXLCell Result(int row, string label, string formula, string format)
    {
        _sheet.Cell(row, 1).Text(label);
        return _sheet.Cell(row, 2).Formula(formula, format);
    }
}
