using Orleans.Runtime.Messaging;

namespace StorageEval.Grains;

/// <summary>A grain no longer holds what it was given, since its silo has gone or is going.</summary>
internal sealed class GrainLostException(string message) : Exception(message);

/// <summary>
/// Orleans answers a call to a lost grain with a new, empty one, which could give a wrong answer without a word. This
/// filter lets nothing reach a grain of a run before its assignment has.
/// </summary>
internal sealed class LostGrains : IIncomingGrainCallFilter
{
    /// <summary>Whether the fault is the cluster's, so that the same work may succeed elsewhere.</summary>
    public static bool Explain(Exception fault) =>
        fault
            is GrainLostException
                or SiloUnavailableException
                or OrleansMessageRejectionException
                or ConnectionFailedException
                or TimeoutException
        || (fault is OrleansException or AggregateException && fault.InnerException is { } cause && Explain(cause));

    public Task Invoke(IIncomingGrainCallContext context)
    {
        var grain = context.TargetContext;
        if (
            grain.GetComponent<LostGrains>() is null
            && context.InterfaceMethod.DeclaringType!.Assembly == GetType().Assembly
            && GrainKey.Parse(grain.GrainId) is { Scope.Length: > 0 }
        )
        {
            if (context.MethodName is not ("AssignAsync" or "OpenAsync"))
            {
                grain.Deactivate(
                    new DeactivationReason(DeactivationReasonCode.ApplicationRequested, "It was never assigned.")
                );
                throw new GrainLostException($"Grain {grain.GrainId} has lost its state.");
            }

            grain.SetComponent(this);
        }

        return context.Invoke();
    }
}
