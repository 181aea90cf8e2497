using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow.Library;

namespace SafeTasks.Generator.Flow.Walking;

/// <summary>Loops, and which sequences the code being walked runs once for each element of.</summary>
internal sealed class LoopWalker(BodyWalker walker)
{
    public Origins Sources { get; private set; } = Origins.None;

    public Origins? Visit(IOperation operation) => operation switch
    {
        IForEachLoopOperation loop => VisitForEach(loop),
        ILoopOperation loop => Repeat(SourcesIn(loop), () => walker.VisitChildren(loop)),
        _ => null,
    };

    public Origins ForEachOf(Origins sources, Func<Origins> walk)
    {
        var outer = Sources;
        Sources += sources;
        var value = walk();
        Sources = outer;
        return value;
    }

    /// <summary>Notes a connection once for the call and once for each loop around it, unless it is kept for later use.</summary>
    public void NoteConnection(Effect connect, IOperation? site)
    {
        if (site is null || !Connections.IsKept(site))
        {
            walker.Log.Note(connect);
            walker.Log.Note(connect, Sources);
        }
    }

    private Origins Repeat(Origins sources, Func<Origins> body) => ForEachOf(sources, () => walker.Variables.Repeat(body));

    private Origins VisitForEach(IForEachLoopOperation loop)
    {
        var collection = walker.Visit(loop.Collection);
        var info = loop.Syntax is CommonForEachStatementSyntax syntax ? loop.SemanticModel.GetForEachStatementInfo(syntax) : default;
        var step = Step.ElementOf(info.ElementType);
        var element = walker.Log.Read(collection, step, loop.Collection);
        if (walker.Source.HasBody(info.GetEnumeratorMethod))
        {
            var call = new Call(info.GetEnumeratorMethod!, loop.Collection.Syntax, new(null, loop.Collection, collection), []);
            element += walker.Callees.Apply(call).Get(step);
        }

        return Repeat(collection.Sources, () =>
        {
            if (loop.LoopControlVariable is IVariableDeclaratorOperation { Symbol: var variable })
                walker.Variables[variable] = variable.IsRef ? collection.Location(step) : element;
            else
                walker.Assignments.Assign(loop.LoopControlVariable, element, loop.LoopControlVariable, info.ElementType);
            return walker.Visit(loop.Body);
        });
    }

    /// <summary>The sequences that a <c>for</c> or <c>while</c> loop counts or steps through.</summary>
    private Origins SourcesIn(ILoopOperation loop) => Origins.Union(
        from use in loop.Condition()?.Evaluated() ?? []
        let variable = use.Referenced()
        where variable is not null
        select walker.Variables[variable].Sources);
}
