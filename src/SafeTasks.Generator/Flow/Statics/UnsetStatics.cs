using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow.Library;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Statics;

/// <summary>Judges a static that nothing here changes. If nothing gives it a value either, another project is to set it.</summary>
internal sealed class UnsetStatics(SourceCode source, StaticUses uses)
{
    private readonly ConcurrentDictionary<Origin, Likelihood> _known = new();

    public Likelihood ThatOthersSet(Origin location, CancellationToken cancellationToken) => _known.GetOrAdd(location, _ =>
        location.Root.ContainingAssembly.IsSameAs(source.Compilation.Assembly)
            ? JudgeOwn(location, cancellationToken)
            : JudgeForeign(location.Root));

    /// <summary>Whether nothing but the setter gives the member a value that a task could want.</summary>
    public bool StaysBlank(ISymbol member, IMethodSymbol? setter, CancellationToken cancellationToken) =>
        source.Declares(member)
        && member.DeclaringSyntaxReferences.All(declaration => declaration.GetSyntax() is not ParameterSyntax)
        && (source.InitialValueOf(member) is not { } value || IsBlank(value))
        && source.ReferencesTo(member, cancellationToken).Where(use => use.IsAssigned())
            .All(use => setter?.DeclaringSyntaxReferences.Any(accessor => accessor.GetSyntax().Contains(use.Syntax)) == true);

    private static bool IsBlank(IOperation value) =>
        value is IDefaultValueOperation or { ConstantValue: { HasValue: true, Value: null or "" or 0 } }
        || (value.Referenced() is { Name: nameof(string.Empty) } empty && empty.IsInFramework())
        || value.IsEmptyCollection();

    private static bool IsSettable(ISymbol member) => member switch
    {
        IPropertySymbol { SetMethod: { IsInitOnly: false } setter } => setter.IsPublic(),
        IFieldSymbol { IsReadOnly: false, IsConst: false } or IEventSymbol => member.IsPublic(),
        _ => false,
    };

    private static bool IsFillable(ITypeSymbol? type) =>
        type is not (null or IArrayTypeSymbol)
        && !type.IsImmutableCollection()
        && (type.IsOrInherits("System.Collections.Generic.ICollection") || type.IsOrInherits("System.Collections.ICollection"));

    // Without a static constructor, no initializer has given the static a value.
    private Likelihood JudgeForeign(ISymbol root)
    {
        var whole = source.Whole(root.ContainingType);
        var isStored = whole?.GetMembers($"<{root.Name}>k__BackingField") is [IFieldSymbol { IsReadOnly: false }];
        if (!IsSettable(root) && !isStored)
            return Likelihood.Never;
        return whole is { StaticConstructors: [] } ? Likelihood.Probably : Likelihood.Perhaps;
    }

    private Likelihood JudgeOwn(Origin location, CancellationToken cancellationToken)
    {
        var root = location.Root;
        if (!source.IsLibrary || !source.Declares(root) || root.IsPerThread() || !uses.IsExposed(root, cancellationToken))
            return Likelihood.Never;

        List<ISymbol> members = [root, .. location.Path.Steps.TakeWhile(step => step.Member is not null).Select(step => step.Member!)];
        var last = members[^1];
        var isContent = location.Path.Steps.Length >= members.Count;
        if (!members.Skip(1).All(SymbolFacts.IsPublic) || !(isContent ? IsFillable(last.ValueType()) : IsSettable(last)))
            return Likelihood.Never;

        var isBlank = StaysBlank(last, null, cancellationToken)
            && (!isContent || (SourceCode.HasInitializer(last) && !IsFilled(last, cancellationToken)))
            && members.Take(members.Count - 1).All(owner => IsMadePlainly(owner, cancellationToken));
        if (isBlank)
            return Likelihood.Probably;
        return location.Path.IsEmpty ? Likelihood.Perhaps : Likelihood.Never;
    }

    // Anything but a look into the collection may fill it, also in a constructor or in a library.
    private bool IsFilled(ISymbol collection, CancellationToken cancellationToken) =>
        source.ReferencesTo(collection, cancellationToken).Any(use => use.Consumer() switch
        {
            IInvocationOperation call => Mutators.ChangesReceiver(call.TargetMethod, use.Type!),
            IPropertyReferenceOperation part => part.IsAssigned(),
            IArgumentOperation { Parent: { } call } =>
                !call.IsCallOn("System.Linq.Enumerable") && call.FrameworkCall() != "GetValueOrDefault",
            var user => user is not IForEachLoopOperation,
        });

    /// <summary>Whether the member's object comes from a bare <c>new</c>. One from a call may have been filled by a serializer.</summary>
    private bool IsMadePlainly(ISymbol owner, CancellationToken cancellationToken) => source.Declares(owner)
        && source.ReferencesTo(owner, cancellationToken).Where(use => use.IsAssigned()).Select(use => use.Parent)
            .Append(source.InitialValueOf(owner))
            .All(value => value?.Evaluated().Any(part => part is IInvocationOperation or IWithOperation) != true);
}
