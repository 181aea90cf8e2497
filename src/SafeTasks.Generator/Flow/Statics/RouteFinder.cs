using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow.Library;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Statics;

/// <summary>A way in which some use of a static can come to run.</summary>
/// <param name="User">The code that uses the static.</param>
/// <param name="Entry">The code that leads to it, and that the runtime, a framework or another project would have to call.</param>
/// <param name="Effect">The use, as the entry has it.</param>
/// <param name="HasOtherPurpose">Whether the project itself calls the entry for a harmless end, such as initialization.</param>
internal sealed record Route(ISymbol User, ISymbol Entry, Effect Effect, bool HasOtherPurpose);

/// <summary>Climbs from the code that has an effect through its callers, for as long as they have the effect too.</summary>
/// <param name="effectOf">The effect that is looked for, if the code has it.</param>
/// <param name="callersOf">The code that calls some code directly.</param>
internal sealed class RouteFinder(Func<ISymbol, Effect?> effectOf, Func<ISymbol, IEnumerable<ISymbol>> callersOf)
{
    public List<Route> From(IEnumerable<ISymbol> users)
    {
        var routes = new List<Route>();
        var seen = new HashSet<ISymbol>(SymbolEqualityComparer.Default);
        foreach (var user in users.Where(user => effectOf(user) is not null).OrderBy(user => effectOf(user)!.Via?.Length ?? 0))
        {
            if (seen.Add(user))
                Climb(user, seen, routes);
        }

        return routes;
    }

    private static bool IsInitializer(ISymbol code) => code is IMethodSymbol method
        ? method.MethodKind == MethodKind.StaticConstructor
            || method.HasAttribute("System.Runtime.CompilerServices.ModuleInitializerAttribute")
        : code.IsStatic && code.ValueType() is { } type && (type.Is("System.Lazy") || !type.HoldsDelegates());

    private void Climb(ISymbol user, HashSet<ISymbol> seen, List<Route> routes)
    {
        for (var pending = new Queue<ISymbol>([user]); pending.Count > 0;)
        {
            var code = pending.Dequeue();
            if (IsInitializer(code))
            {
                // Every worker runs the initializer, but not whatever fires the callbacks that it sets up.
                if (effectOf(code)!.IsDeferred)
                    routes.Add(new(user, code, effectOf(code)!, HasOtherPurpose: false));
                continue;
            }

            var isTask = code is IMethodSymbol method && method.IsTask();
            var callers = isTask ? [] : callersOf(code).Where(caller => !caller.IsSameAs(code)).ToList();
            var isInherited = code.InheritedDeclarations().Any();
            if (callers.Count == 0 || isInherited || code.IsPublic())
                routes.Add(new(user, code, effectOf(code)!, HasOtherPurpose: callers.Count > 0 && !isInherited));
            foreach (var caller in callers.Where(caller => effectOf(caller) is not null && seen.Add(caller)))
                pending.Enqueue(caller);
        }
    }
}
