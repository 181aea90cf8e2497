using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SafeTasks.Generator.Tests;

/// <summary>How generated code looks to a reader, and to the tools that skip such code.</summary>
public class PresentationTests
{
    private static readonly Lazy<BuildResult> Built = new(() => new TestProject(""""
        using Newtonsoft.Json.Linq;
        namespace Accounting.Settlement;

        public sealed record OutstandingCustomerInvoice(
            Dictionary<string, List<KeyValuePair<DateTimeOffset, decimal?>>> PaymentsReceivedByCurrency, JToken? Attachment);

        public static partial class MonthlyReconciliation
        {
            [DistributedTask("LONG")]
            public static partial Task<(Stream Report, OutstandingCustomerInvoice Invoice)> ReconcileOutstandingCustomerInvoices(
                KeyValuePair<OutstandingCustomerInvoice, OutstandingCustomerInvoice> currentAndPrevious,
                [Capture] IReadOnlyDictionary<string, IReadOnlyList<OutstandingCustomerInvoice>> invoicesOfEarlierPeriodsByCustomer,
                [Capture] (OutstandingCustomerInvoice Smallest, OutstandingCustomerInvoice Largest)? range,
                [Resource(nameof(OpenConnectionToTheGeneralLedger), Scope = ResourceScope.Worker)] HttpClient generalLedger) => null!;

            public static object Describe(Dataset<(OutstandingCustomerInvoice Current, OutstandingCustomerInvoice Previous)> rows) =>
                rows.Map(new Dictionary<string, List<OutstandingCustomerInvoice>>(), (pair, known) => """
                    A line of the user's own is never broken, even if it has (a, list) in it = and is WIDE
                    """);

            private static HttpClient OpenConnectionToTheGeneralLedger([Capture] string address = "a, (b) => \"c\" WIDE") => new();
        }
        """".Replace("WIDE", string.Concat(Enumerable.Repeat("very ", 30))).Replace("LONG", new string('x', 140)))
        .WithOldestLibraries().BuildClean());

    private static IEnumerable<SyntaxTree> Files => Built.Value.Driver.GetRunResult().GeneratedTrees;

    [Fact]
    public void Only_the_users_own_code_and_single_names_pass_140_columns()
    {
        var wide = Files.SelectMany(file => file.ToString().Split('\n')).Where(line => line.Length > 140)
            .Where(line => Regex.IsMatch(line.Trim(), @"\S \S+ \S"));

        Assert.Contains("A line of the user's own", Assert.Single(wide));
    }

    [Fact]
    public void A_broken_literal_keeps_its_value()
    {
        var owner = Built.Value.Compilation.GetTypeByMetadataName("Accounting.Settlement.MonthlyReconciliation");
        var factory = (IMethodSymbol)owner.GetMembers("OpenConnectionToTheGeneralLedger")[0];
        var closure = owner.GetTypeMembers("ReconcileOutstandingCustomerInvoicesClosure")[0];

        Assert.Equal(factory.Parameters[0].ExplicitDefaultValue, closure.InstanceConstructors[0].Parameters[^1].ExplicitDefaultValue);
    }

    [Fact]
    public void Generated_types_are_marked_and_the_users_are_not()
    {
        var types = Files.SelectMany(file => file.GetRoot().DescendantNodes().OfType<TypeDeclarationSyntax>())
            .Select(type => (INamedTypeSymbol)Built.Value.Compilation.GetSemanticModel(type.SyntaxTree).GetDeclaredSymbol(type));

        Assert.All(types, type => Assert.Equal(type.Name != "MonthlyReconciliation", IsMarked(type)));

        static bool IsMarked(INamedTypeSymbol? type) => type is not null
            && (type.GetAttributes().Any(mark => mark.AttributeClass.Name == "GeneratedCodeAttribute") || IsMarked(type.ContainingType));
    }
}
