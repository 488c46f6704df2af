using StorageEval.Core.Input;
using StorageEval.Core.Settings;

namespace StorageEval.Studies.Common.Services;

/// <summary>Hard limits of the connection that the assets and the plant share.</summary>
internal sealed class ConnectionSettings : Section
{
    [Bounds(0, StorageKeys.MaxPowerMw)]
    public double? ExportLimitMw { get; set; }

    /// <summary>Zero lets storage charge only from the plant.</summary>
    [Bounds(0, StorageKeys.MaxPowerMw)]
    public double? ImportLimitMw { get; set; }

    internal override void Complete(Findings findings)
    {
        if (ExportLimitMw is null && ImportLimitMw is null)
            findings.Refuse(Place, "there is no limit; give 'export_limit_mw', 'import_limit_mw' or both.");
    }
}
