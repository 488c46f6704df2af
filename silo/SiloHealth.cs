using Microsoft.AspNetCore.Http;
using StorageEval.Clusters;
using StorageEval.Grains;

namespace StorageEval.Silo;

/// <summary>Answers <c>GET /health</c>.</summary>
internal sealed class SiloHealth(SiloServices silo, ISiloStatusOracle membership, RollCall rollCall, RunKeeper keeper)
{
    public Task AnswerAsync(HttpContext context) =>
        (context.Request.Path == "/health" ? Report() : Results.NotFound()).ExecuteAsync(context);

    private IResult Report()
    {
        var isMember = membership.CurrentStatus == SiloStatus.Active;
        var silentSilos = rollCall.SilentSilos().Count;
        var lateCalls = rollCall.LateCalls();
        var storageAnswers = keeper.StorageAnswers;
        var stateOfMember = silentSilos == 0 && lateCalls == 0 && storageAnswers ? "healthy" : "degraded";
        var health = new
        {
            status = isMember ? stateOfMember : "unhealthy",
            silos = silo.ActiveSilos().Count,
            cores = silo.Cores,
            grains = silo.Roster.Count,
            silent_silos = silentSilos,
            late_calls = lateCalls,
            storage_answers = storageAnswers,
        };

        // Restarting a degraded silo would not help, so a supervisor must not be told to.
        var code = isMember ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable;
        return Results.Json(health, statusCode: code);
    }
}
