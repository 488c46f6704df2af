using System.Text.RegularExpressions;
using ClosedXML.Excel;
using StorageEval.Core.Finance;

namespace StorageEval.Reports.Workbook;

/// <summary>
/// One asset's statement, with its inputs and workings below. In the formulas here, <c>[name]</c> is that row's cell
/// in the same year or that single value, <c>[name-]</c> is the year before, and <c>[name:]</c> is years 1 to the last.
/// </summary>
internal sealed partial class StatementSheet(IXLWorksheet sheet, string asset)
{
    private const int ValueColumn = 2;
    private const int YearZeroColumn = 3;
    private const int YearRow = 3;

    private static readonly (string Name, string Formula)[] CostLines =
    [
        ("capital", "IF([year]=0,-[capital_cost],0)"),
        (
            "fixed_om",
            "-([power_kw]*[fixed_om_per_kw_year]+[energy_kwh]*[fixed_om_per_kwh_year])*[in_service]*[om_index]"
        ),
        ("variable_om", "-[discharged_mwh_per_year]*[variable_om_per_mwh]*[output_share]*[om_index]"),
        ("replacement", "-([cells_bought]*[new_cells_cost]+[power_equipment_bought]*[power_cost])*[replacement_index]"),
        ("disposal", "IF([year]=[project_years],-disposal_cost_per_kwh*[energy_kwh]*[price_index],0)"),
        (
            "residual_value",
            "IF([year]=[project_years],credits_residual_value"
                + "*([unused_cell_life]*[new_cells_cost]+[unused_power_life]*[power_cost])*[replacement_index],0)"
        ),
        ("incentive", "IF([year]=0,[capital_cost]-[net_cost],0)"),
        ("tax_credit", "IF([year]=1,credit_share*[net_cost],0)"),
        ("loan", "IF([year]=0,[debt],IF([year]<=loan_years,-[debt]/[loan_annuity]-[interest],0))"),
        ("interest", "IF([year]<=loan_years,-loan_rate*[loan_balance-],0)"),
        (
            "income_tax",
            "-tax_rate*IF(tax_losses_are_offset=1,[taxable_income],MAX(0,[taxable_income]-[loss_carried-]))"
        ),
    ];

    private static readonly (string Name, string Formula)[] SingleWorkings =
    [
        ("project_years", "MAX([year:])"),
        ("power_cost", "[power_kw]*[power_cost_per_kw]"),
        ("capital_cost", "[power_cost]+[energy_kwh]*[energy_cost_per_kwh]+[fixed_cost]"),
        ("net_cost", "MAX(0,[capital_cost]-incentive_per_kwh*[energy_kwh])"),
        (
            "new_cells_cost",
            "[energy_kwh]*IF(ISNUMBER([replacement_cost_per_kwh]),[replacement_cost_per_kwh],[energy_cost_per_kwh])"
        ),
        ("depreciable_basis", "[net_cost]*(1-credit_basis_reduction*credit_share)"),
        ("loan_annuity", "IF(loan_rate=0,loan_years,(1-(1+loan_rate)^(-loan_years))/loan_rate)"),
        (
            "debt",
            "MIN((1-down_payment_share)*[net_cost],"
                + "IF(min_debt_coverage>0,"
                + "MAX(0,MIN([income_during_loan:]))/min_debt_coverage*[loan_annuity],[net_cost]))"
        ),
    ];

    private readonly Dictionary<string, (int Row, bool IsYearly)> _rows = new() { ["year"] = (YearRow, true) };
    private readonly List<(IXLCell Cell, string Formula, string Format)> _formulas = [];
    private int _row = YearRow;
    private int _years;

    public string Asset => asset;

    public IXLCell NetCashFlow(int year) => sheet.Cell(_rows["net_cash_flow"].Row, YearZeroColumn + year);

    public IXLCell Npv => sheet.Cell(_rows["net_cash_flow"].Row, ValueColumn);

    /// <param name="inputs">The asset's own.</param>
    /// <param name="schedule">The schedule's columns in each year from 1.</param>
    /// <param name="revenues">Each revenue line, and the cell or name that holds its escalation.</param>
    /// <param name="dailySum">Gives the formula for the asset's total of a daily column.</param>
    public void Fill(
        List<(string Name, double? Value)> inputs,
        List<double[]> schedule,
        (string Line, string Escalation)[] revenues,
        Func<string, string> dailySum
    )
    {
        _years = schedule.Count;
        AddHeader();
        AddStatement(revenues, dailySum);
        AddHeading("Inputs");
        foreach (var (name, value) in inputs)
            AddRow(name, isYearly: false).Cell(ValueColumn).Input(value);
        AddHeading("Wear and depreciation, as the run found them");
        foreach (var (index, name) in FinanceNames.ScheduleColumns.Index())
        {
            var row = AddRow(name, isYearly: true);
            for (var year = 0; year <= _years; year++)
                row.Cell(YearZeroColumn + year)
                    .Input(year == 0 ? 0 : schedule[year - 1][index])
                    .Style.NumberFormat.Format = Cells.Share;
        }

        AddWorkings(dailySum);
        foreach (var (cell, formula, format) in _formulas)
            cell.Formula(Placeholder().Replace(formula, match => Address(match, cell)), format);
    }

    [GeneratedRegex(@"\[(\w+)([-:]?)\]")]
    private static partial Regex Placeholder();

    private void AddHeader()
    {
        sheet.Cell(1, 1).Heading(asset);
        sheet.Cell(YearRow, 1).Heading("Year");
        sheet.Cell(YearRow, ValueColumn).Heading("Present value");
        for (var year = 0; year <= _years; year++)
            sheet.Cell(YearRow, YearZeroColumn + year).SetValue(year).Style.Font.Bold = true;
        sheet.Column(1).Width = 42;
        sheet.Columns(ValueColumn, YearZeroColumn + _years).Width = 15;
        sheet.SheetView.Freeze(YearRow, 1);
    }

    private void AddStatement((string Line, string Escalation)[] revenues, Func<string, string> dailySum)
    {
        _rows["first_line"] = (_row + 1, true);
        foreach (var (line, escalation) in revenues)
            AddLine(line, $"{dailySum(line)}/[years_simulated]*[output_share]*[price_index]*(1+{escalation})^[year]");
        _rows["last_revenue"] = (_row, true);
        foreach (var (name, formula) in CostLines)
            AddLine(name, formula);
        AddLine("net_cash_flow", "SUM([first_line]:[income_tax])");
        sheet.Row(_row).Style.Font.Bold = true;
    }

    private void AddWorkings(Func<string, string> dailySum)
    {
        AddHeading("Workings");
        foreach (var (name, formula) in SingleWorkings)
            AddSingle(name, formula);
        AddSingle("discharged_mwh_per_year", $"{dailySum("discharged_mwh")}/[years_simulated]");
        AddYearly("discount_factor", "(1+nominal_discount_rate)^(-[year])", Cells.Share);
        AddYearly("price_index", "(1+inflation)^[year]", Cells.Share);
        AddYearly("om_index", "[price_index]*(1+om_escalation)^[year]", Cells.Share);
        AddYearly("replacement_index", "[price_index]*(1+replacement_escalation)^[year]", Cells.Share);
        AddYearly(
            "output_share",
            "revenue_fade_share*[mean_capacity]+(1-revenue_fade_share)*[in_service]",
            Cells.Share
        );
        AddYearly(
            "income_during_loan",
            "IF(AND([year]>0,[year]<=loan_years),SUM([first_line]:[last_revenue])+[fixed_om]+[variable_om],\"\")",
            Cells.Money
        );
        AddYearly("loan_balance", "[loan_balance-]+[loan]", Cells.Money);
        AddYearly(
            "taxable_income",
            "IF([year]=0,0,SUM([first_line]:[residual_value])+[interest]-[depreciable_basis]*[depreciation_share])",
            Cells.Money
        );
        AddYearly("loss_carried", "MAX(0,[loss_carried-]-[taxable_income])", Cells.Money);
    }

    private void AddSingle(string name, string formula)
    {
        var row = AddRow(name, isYearly: false);
        _formulas.Add((row.Cell(ValueColumn), formula, Cells.Decimal));
    }

    private void AddLine(string name, string formula)
    {
        AddYearly(name, formula, Cells.Money);
        _formulas.Add(
            (sheet.Cell(_row, ValueColumn), $"C{_row}+SUMPRODUCT({YearsOf(_row)},[discount_factor:])", Cells.Money)
        );
    }

    private void AddYearly(string name, string formula, string format)
    {
        var row = AddRow(name, isYearly: true);
        for (var year = 0; year <= _years; year++)
            _formulas.Add((row.Cell(YearZeroColumn + year), formula, format));
    }

    private IXLRow AddRow(string name, bool isYearly)
    {
        _row++;
        _rows[name] = (_row, isYearly);
        sheet.Cell(_row, 1).Text(name);
        return sheet.Row(_row);
    }

    private void AddHeading(string text)
    {
        _row += 2;
        sheet.Cell(_row, 1).Heading(text);
    }

    private string YearsOf(int row) => $"$D${row}:${XLHelper.GetColumnLetterFromNumber(YearZeroColumn + _years)}${row}";

    private string Address(Match placeholder, IXLCell from)
    {
        var (row, isYearly) = _rows[placeholder.Groups[1].Value];
        var column = from.Address.ColumnNumber;
        return placeholder.Groups[2].Value switch
        {
            ":" => YearsOf(row),
            "-" => column == YearZeroColumn ? "0" : $"{XLHelper.GetColumnLetterFromNumber(column - 1)}${row}",
            _ => isYearly ? $"{from.Address.ColumnLetter}${row}" : $"$B${row}",
        };
    }
}
