/* Internal modifications are listed by their codes on order forms, which IDT made common. */
#include "pattern/modification.h"

#include "base/ascii.h"
#include "base/sizes.h"

bool modification_is_internal(struct span name, uint8_t *base)
{
    static const struct {
        uint8_t base;
        const char *names;
    } kinds[] = {
        {0, "ZEN iZEN TAO iTAO iSp9 iSp18 iSpC3 iSpPC iCy3 iCy5 iUniAmM"},
        {'A', "i2FA i2MOErA i2AmPr i6diPr iN6Me-dA iN6Me-rA"},
        {'C', "i2FC i2MOErC iMe-dC i5HydMe-dC"},
        {'G', "i2FG i2MOErG i8oxodG iSuper-dG"},
        {'T', "iBiodT iFluorT iAmMC6T iAzideN i6-TAMN i2MOErT iSuper-dT i5Br-dU i5OctdU ideoxyU "
              "i2FU"},
        /* Universal bases and abasic sites take up a position and may lie opposite any base. */
        {'N', "ideoxyI i5NitInd idSp"},
    };
    for (size_t index = 0; index < COUNT_OF(kinds); index++) {
        *base = kinds[index].base;
        if (ascii_is_listed(name, kinds[index].names))
            return true;
    }
    return false;
}

bool modification_is_label(struct span name)
{
    return ascii_is_listed(name, "FAM 6FAM 6-FAM HEX VIC JOE ROX TET NED TAMRA Cy3 Cy5 Cy5.5 BHQ "
                                 "BHQ1 BHQ2 BHQ3 BHQ-1 BHQ-2 BHQ-3 BBQ MGB NFQ MGBNFQ QSY IABkFQ "
                                 "Dabcyl Eclipse Biotin Btn Phos Phosphate AmC6 NH2");
}
