using NodaTime.Text;
using StorageEval.Core.Finance;
using StorageEval.Core.Results;

namespace StorageEval.Studies.Common.Finance;

/// <summary>Takes a study's days as they come, and at the end adds the appraisal to the study's results.</summary>
internal sealed class FinanceBooks(FinancePlan plan, IResultTables tables) : IDisposable
{
    private readonly IResultTable _daily = tables.Create(
        FinanceNames.DailyRevenue,
        ["date", "asset", .. plan.Services.Select(FinanceNames.RevenueOf), "discharged_mwh", "charging_cost"]
    );

    private readonly Dictionary<string, AssetBook> _books = plan.Assets.ToDictionary(
        financed => financed.Asset.Name,
        financed => new AssetBook(financed, plan.Services.Count)
    );

    /// <summary>By the asset's name.</summary>
    public Dictionary<string, SavedAssetBook> Save() =>
        _books.ToDictionary(book => book.Key, book => book.Value.Save());

    public void Restore(IReadOnlyDictionary<string, SavedAssetBook> saved)
    {
        foreach (var (asset, book) in _books)
            book.Restore(saved[asset]);
    }

    /// <summary>Takes an asset's next day. An asset that was not chosen is passed over.</summary>
    public void Add(string asset, AssetDay day)
    {
        if (!_books.TryGetValue(asset, out var book))
            return;
        book.Add(day);
        _daily.Add([
            LocalDatePattern.Iso.Format(day.Date),
            asset,
            .. day.Revenue.Select(amount => (Cell)amount),
            day.DischargedMwh,
            day.ChargingCost,
        ]);
    }

    /// <summary>
    /// Writes the statement tables, and adds the summary's <c>finance</c>, figures, charts, assumptions and warnings.
    /// </summary>
    /// <remarks>
    /// A study whose days have no states of charge gives each asset's full cycles in the period through
    /// <paramref name="cyclesOf"/>.
    /// </remarks>
    public void AddTo(StudyOutcome outcome, Func<FinancedAsset, double>? cyclesOf = null)
    {
        if (outcome.AuditViolations.Count > 0)
            return;
        AppraisedAsset[] appraised =
        [
            .. plan.Assets.Select(financed => Appraise(financed, cyclesOf?.Invoke(financed))),
        ];
        var total = Verdict.Of([.. appraised.Select(one => one.Appraisal)], plan.Terms);
        FinanceTables.Write(tables, plan.Terms, appraised, total);
        new FinanceReport(plan, appraised, total).AddTo(outcome);
    }

    public void Dispose() => _daily.Dispose();

    private AppraisedAsset Appraise(FinancedAsset financed, double? cycles)
    {
        var book = _books[financed.Asset.Name];
        return book.Days > 0
            ? new AppraisedAsset(financed, book, new Appraisal(book.ToProject(plan, cycles), plan.Terms))
            : throw new InvalidOperationException($"The study gave no days for asset '{financed.Asset.Name}'.");
    }
}

internal sealed record AppraisedAsset(FinancedAsset Financed, AssetBook Book, Appraisal Appraisal)
{
    public string Name => Financed.Asset.Name;
}
