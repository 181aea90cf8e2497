using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.State;

/// <summary>The method bodies of a referenced assembly. The compiler loads only its metadata, so they come from its file.</summary>
internal sealed class IlModule
{
    // A reference outlives the compilations of an editing session, so a keystroke does not read the file again.
    private static readonly ConditionalWeakTable<PortableExecutableReference, IlModule?> Opened = new();

    private readonly Dictionary<int, IReadOnlyList<Routine>> _types = [];

    private IlModule(PEReader image) => (Image, Metadata) = (image, image.GetMetadataReader());

    public PEReader Image { get; }

    public MetadataReader Metadata { get; }

    /// <summary>Null if the reference has no file, or the file has changed since the compiler read it.</summary>
    public static IlModule? Of(PortableExecutableReference reference, IModuleSymbol module) =>
        Opened.GetValue(reference, _ => Open(reference.FilePath, module.GetMetadata()?.GetModuleVersionId()));

    /// <summary>The compiler keeps a method's lambdas and awaits in types that C# cannot name.</summary>
    public static bool IsCompilers(string type) => type.IndexOfAny(['<', '$']) >= 0;

    /// <summary>The methods of a type, and those that the compiler moved out of them.</summary>
    public IReadOnlyList<Routine> RoutinesOf(int typeToken)
    {
        lock (_types)
        {
            if (!_types.TryGetValue(typeToken, out var routines))
                _types[typeToken] = routines = Read(MetadataTokens.TypeDefinitionHandle(typeToken));
            return routines;
        }
    }

    public string NameOf(EntityHandle type)
    {
        switch (type.Kind)
        {
            case HandleKind.TypeDefinition:
                var own = Metadata.GetTypeDefinition((TypeDefinitionHandle)type);
                return Join(own.GetDeclaringType(), own.Namespace, own.Name);
            case HandleKind.TypeReference:
                var other = Metadata.GetTypeReference((TypeReferenceHandle)type);
                var outer = other.ResolutionScope.Kind == HandleKind.TypeReference ? other.ResolutionScope : default;
                return Join(outer, other.Namespace, other.Name);
            case HandleKind.TypeSpecification:
                var signature = Metadata.GetBlobReader(Metadata.GetTypeSpecification((TypeSpecificationHandle)type).Signature);
                return signature.ReadSignatureTypeCode() == SignatureTypeCode.GenericTypeInstance
                    && signature.ReadSignatureTypeCode() == SignatureTypeCode.TypeHandle ? NameOf(signature.ReadTypeHandle()) : "";
            default:
                return "";
        }
    }

    /// <summary>A field or method, and for a method whether it has a receiver and a result.</summary>
    public (MemberName Name, bool HasThis, bool HasResult) MemberOf(EntityHandle member)
    {
        switch (member.Kind)
        {
            case HandleKind.MethodSpecification:
                return MemberOf(Metadata.GetMethodSpecification((MethodSpecificationHandle)member).Method);
            case HandleKind.MethodDefinition:
                var method = Metadata.GetMethodDefinition((MethodDefinitionHandle)member);
                return Describe(NameOf(method.GetDeclaringType()), Metadata.GetString(method.Name), method.Signature);
            case HandleKind.FieldDefinition:
                var field = Metadata.GetFieldDefinition((FieldDefinitionHandle)member);
                return Describe(NameOf(field.GetDeclaringType()), Metadata.GetString(field.Name), field.Signature);
            case HandleKind.MemberReference:
                var reference = Metadata.GetMemberReference((MemberReferenceHandle)member);
                return Describe(NameOf(reference.Parent), Metadata.GetString(reference.Name), reference.Signature);
            default:
                return Describe("", "", Metadata.GetStandaloneSignature((StandaloneSignatureHandle)member).Signature);
        }
    }

    [SuppressMessage("MicrosoftCodeAnalysisCorrectness", "RS1035", Justification = "The file is an input that the build already tracks.")]
    private static IlModule? Open(string? path, Guid? version)
    {
        try
        {
            if (path is null)
                return null;
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            var module = new IlModule(new PEReader(file, PEStreamOptions.PrefetchEntireImage));
            return module.Metadata.GetGuid(module.Metadata.GetModuleDefinition().Mvid) == version ? module : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or BadImageFormatException or ArgumentException)
        {
            return null;
        }
    }

    private List<Routine> Read(TypeDefinitionHandle type)
    {
        var captured = new Dictionary<MemberName, Value>();
        var routines = WithCompilers(type).SelectMany(part => Metadata.GetTypeDefinition(part).GetMethods())
            .Where(handle => Metadata.GetMethodDefinition(handle).RelativeVirtualAddress != 0)
            .Select(handle => new Routine(MemberOf(handle).Name, MetadataTokens.GetToken(handle),
                IsPrivate(Metadata.GetMethodDefinition(handle)), routine => new IlReader(this, routine, handle, captured).Read()))
            .ToList();

        // The variables that a lambda captures are filled by several bodies, so none is whole until all are read.
        routines.ForEach(routine => _ = routine.Body);
        return routines;
    }

    private bool IsPrivate(MethodDefinition method) =>
        (method.Attributes & (MethodAttributes.MemberAccessMask | MethodAttributes.Virtual)) == MethodAttributes.Private
        || IsCompilers(NameOf(method.GetDeclaringType()));

    private IEnumerable<TypeDefinitionHandle> WithCompilers(TypeDefinitionHandle type) => Metadata.GetTypeDefinition(type).GetNestedTypes()
        .Where(nested => IsCompilers(NameOf(nested))).SelectMany(WithCompilers).Prepend(type);

    private string Join(EntityHandle outer, StringHandle @namespace, StringHandle name)
    {
        var (prefix, separator) = outer.IsNil ? (Metadata.GetString(@namespace), ".") : (NameOf(outer), "+");
        return (prefix.Length == 0 ? "" : prefix + separator) + Metadata.GetString(name);
    }

    private (MemberName, bool, bool) Describe(string type, string name, BlobHandle signature)
    {
        var reader = Metadata.GetBlobReader(signature);
        var header = reader.ReadSignatureHeader();
        if (header.Kind != SignatureKind.Method)
            return (new(type, name), false, true);
        if (header.IsGeneric)
            reader.ReadCompressedInteger();

        var parameters = reader.ReadCompressedInteger();
        SignatureTypeCode result;
        while ((result = reader.ReadSignatureTypeCode()) is SignatureTypeCode.RequiredModifier or SignatureTypeCode.OptionalModifier)
            reader.ReadTypeHandle();
        return (new(type, name, parameters), header.IsInstance, result != SignatureTypeCode.Void);
    }
}
