var ms=Object.defineProperty;var gs=Object.getOwnPropertyDescriptor;var u=(i,s,t,e)=>{for(var o=e>1?void 0:e?gs(s,t):s,r=i.length-1,n;r>=0;r--)(n=i[r])&&(o=(e?n(s,t,o):n(o))||o);return e&&o&&ms(s,t,o),o};var Lt=globalThis,Mt=Lt.ShadowRoot&&(Lt.ShadyCSS===void 0||Lt.ShadyCSS.nativeShadow)&&"adoptedStyleSheets"in Document.prototype&&"replace"in CSSStyleSheet.prototype,oe=Symbol(),_e=new WeakMap,$t=class{constructor(s,t,e){if(this._$cssResult$=!0,e!==oe)throw Error("CSSResult is not constructable. Use `unsafeCSS` or `css` instead.");this.cssText=s,this.t=t}get styleSheet(){let s=this.o,t=this.t;if(Mt&&s===void 0){let e=t!==void 0&&t.length===1;e&&(s=_e.get(t)),s===void 0&&((this.o=s=new CSSStyleSheet).replaceSync(this.cssText),e&&_e.set(t,s))}return s}toString(){return this.cssText}},we=i=>new $t(typeof i=="string"?i:i+"",void 0,oe),L=(i,...s)=>{let t=i.length===1?i[0]:s.reduce((e,o,r)=>e+(n=>{if(n._$cssResult$===!0)return n.cssText;if(typeof n=="number")return n;throw Error("Value passed to 'css' function must be a 'css' function result: "+n+". Use 'unsafeCSS' to pass non-literal values, but take care to ensure page security.")})(o)+i[r+1],i[0]);return new $t(t,i,oe)},xe=(i,s)=>{if(Mt)i.adoptedStyleSheets=s.map(t=>t instanceof CSSStyleSheet?t:t.styleSheet);else for(let t of s){let e=document.createElement("style"),o=Lt.litNonce;o!==void 0&&e.setAttribute("nonce",o),e.textContent=t.cssText,i.appendChild(e)}},re=Mt?i=>i:i=>i instanceof CSSStyleSheet?(s=>{let t="";for(let e of s.cssRules)t+=e.cssText;return we(t)})(i):i;var{is:fs,defineProperty:vs,getOwnPropertyDescriptor:ys,getOwnPropertyNames:bs,getOwnPropertySymbols:$s,getPrototypeOf:_s}=Object,Ht=globalThis,ke=Ht.trustedTypes,ws=ke?ke.emptyScript:"",xs=Ht.reactiveElementPolyfillSupport,_t=(i,s)=>i,wt={toAttribute(i,s){switch(s){case Boolean:i=i?ws:null;break;case Object:case Array:i=i==null?i:JSON.stringify(i)}return i},fromAttribute(i,s){let t=i;switch(s){case Boolean:t=i!==null;break;case Number:t=i===null?null:Number(i);break;case Object:case Array:try{t=JSON.parse(i)}catch{t=null}}return t}},Ut=(i,s)=>!fs(i,s),Ae={attribute:!0,type:String,converter:wt,reflect:!1,useDefault:!1,hasChanged:Ut};Symbol.metadata??=Symbol("metadata"),Ht.litPropertyMetadata??=new WeakMap;var D=class extends HTMLElement{static addInitializer(s){this._$Ei(),(this.l??=[]).push(s)}static get observedAttributes(){return this.finalize(),this._$Eh&&[...this._$Eh.keys()]}static createProperty(s,t=Ae){if(t.state&&(t.attribute=!1),this._$Ei(),this.prototype.hasOwnProperty(s)&&((t=Object.create(t)).wrapped=!0),this.elementProperties.set(s,t),!t.noAccessor){let e=Symbol(),o=this.getPropertyDescriptor(s,e,t);o!==void 0&&vs(this.prototype,s,o)}}static getPropertyDescriptor(s,t,e){let{get:o,set:r}=ys(this.prototype,s)??{get(){return this[t]},set(n){this[t]=n}};return{get:o,set(n){let d=o?.call(this);r?.call(this,n),this.requestUpdate(s,d,e)},configurable:!0,enumerable:!0}}static getPropertyOptions(s){return this.elementProperties.get(s)??Ae}static _$Ei(){if(this.hasOwnProperty(_t("elementProperties")))return;let s=_s(this);s.finalize(),s.l!==void 0&&(this.l=[...s.l]),this.elementProperties=new Map(s.elementProperties)}static finalize(){if(this.hasOwnProperty(_t("finalized")))return;if(this.finalized=!0,this._$Ei(),this.hasOwnProperty(_t("properties"))){let t=this.properties,e=[...bs(t),...$s(t)];for(let o of e)this.createProperty(o,t[o])}let s=this[Symbol.metadata];if(s!==null){let t=litPropertyMetadata.get(s);if(t!==void 0)for(let[e,o]of t)this.elementProperties.set(e,o)}this._$Eh=new Map;for(let[t,e]of this.elementProperties){let o=this._$Eu(t,e);o!==void 0&&this._$Eh.set(o,t)}this.elementStyles=this.finalizeStyles(this.styles)}static finalizeStyles(s){let t=[];if(Array.isArray(s)){let e=new Set(s.flat(1/0).reverse());for(let o of e)t.unshift(re(o))}else s!==void 0&&t.push(re(s));return t}static _$Eu(s,t){let e=t.attribute;return e===!1?void 0:typeof e=="string"?e:typeof s=="string"?s.toLowerCase():void 0}constructor(){super(),this._$Ep=void 0,this.isUpdatePending=!1,this.hasUpdated=!1,this._$Em=null,this._$Ev()}_$Ev(){this._$ES=new Promise(s=>this.enableUpdating=s),this._$AL=new Map,this._$E_(),this.requestUpdate(),this.constructor.l?.forEach(s=>s(this))}addController(s){(this._$EO??=new Set).add(s),this.renderRoot!==void 0&&this.isConnected&&s.hostConnected?.()}removeController(s){this._$EO?.delete(s)}_$E_(){let s=new Map,t=this.constructor.elementProperties;for(let e of t.keys())this.hasOwnProperty(e)&&(s.set(e,this[e]),delete this[e]);s.size>0&&(this._$Ep=s)}createRenderRoot(){let s=this.shadowRoot??this.attachShadow(this.constructor.shadowRootOptions);return xe(s,this.constructor.elementStyles),s}connectedCallback(){this.renderRoot??=this.createRenderRoot(),this.enableUpdating(!0),this._$EO?.forEach(s=>s.hostConnected?.())}enableUpdating(s){}disconnectedCallback(){this._$EO?.forEach(s=>s.hostDisconnected?.())}attributeChangedCallback(s,t,e){this._$AK(s,e)}_$ET(s,t){let e=this.constructor.elementProperties.get(s),o=this.constructor._$Eu(s,e);if(o!==void 0&&e.reflect===!0){let r=(e.converter?.toAttribute!==void 0?e.converter:wt).toAttribute(t,e.type);this._$Em=s,r==null?this.removeAttribute(o):this.setAttribute(o,r),this._$Em=null}}_$AK(s,t){let e=this.constructor,o=e._$Eh.get(s);if(o!==void 0&&this._$Em!==o){let r=e.getPropertyOptions(o),n=typeof r.converter=="function"?{fromAttribute:r.converter}:r.converter?.fromAttribute!==void 0?r.converter:wt;this._$Em=o;let d=n.fromAttribute(t,r.type);this[o]=d??this._$Ej?.get(o)??d,this._$Em=null}}requestUpdate(s,t,e,o=!1,r){if(s!==void 0){let n=this.constructor;if(o===!1&&(r=this[s]),e??=n.getPropertyOptions(s),!((e.hasChanged??Ut)(r,t)||e.useDefault&&e.reflect&&r===this._$Ej?.get(s)&&!this.hasAttribute(n._$Eu(s,e))))return;this.C(s,t,e)}this.isUpdatePending===!1&&(this._$ES=this._$EP())}C(s,t,{useDefault:e,reflect:o,wrapped:r},n){e&&!(this._$Ej??=new Map).has(s)&&(this._$Ej.set(s,n??t??this[s]),r!==!0||n!==void 0)||(this._$AL.has(s)||(this.hasUpdated||e||(t=void 0),this._$AL.set(s,t)),o===!0&&this._$Em!==s&&(this._$Eq??=new Set).add(s))}async _$EP(){this.isUpdatePending=!0;try{await this._$ES}catch(t){Promise.reject(t)}let s=this.scheduleUpdate();return s!=null&&await s,!this.isUpdatePending}scheduleUpdate(){return this.performUpdate()}performUpdate(){if(!this.isUpdatePending)return;if(!this.hasUpdated){if(this.renderRoot??=this.createRenderRoot(),this._$Ep){for(let[o,r]of this._$Ep)this[o]=r;this._$Ep=void 0}let e=this.constructor.elementProperties;if(e.size>0)for(let[o,r]of e){let{wrapped:n}=r,d=this[o];n!==!0||this._$AL.has(o)||d===void 0||this.C(o,void 0,r,d)}}let s=!1,t=this._$AL;try{s=this.shouldUpdate(t),s?(this.willUpdate(t),this._$EO?.forEach(e=>e.hostUpdate?.()),this.update(t)):this._$EM()}catch(e){throw s=!1,this._$EM(),e}s&&this._$AE(t)}willUpdate(s){}_$AE(s){this._$EO?.forEach(t=>t.hostUpdated?.()),this.hasUpdated||(this.hasUpdated=!0,this.firstUpdated(s)),this.updated(s)}_$EM(){this._$AL=new Map,this.isUpdatePending=!1}get updateComplete(){return this.getUpdateComplete()}getUpdateComplete(){return this._$ES}shouldUpdate(s){return!0}update(s){this._$Eq&&=this._$Eq.forEach(t=>this._$ET(t,this[t])),this._$EM()}updated(s){}firstUpdated(s){}};D.elementStyles=[],D.shadowRootOptions={mode:"open"},D[_t("elementProperties")]=new Map,D[_t("finalized")]=new Map,xs?.({ReactiveElement:D}),(Ht.reactiveElementVersions??=[]).push("2.1.2");var ne=globalThis,Se=i=>i,qt=ne.trustedTypes,Ee=qt?qt.createPolicy("lit-html",{createHTML:i=>i}):void 0,ae="$lit$",B=`lit$${Math.random().toFixed(9).slice(2)}$`,de="?"+B,ks=`<${de}>`,tt=document,kt=()=>tt.createComment(""),At=i=>i===null||typeof i!="object"&&typeof i!="function",le=Array.isArray,Ne=i=>le(i)||typeof i?.[Symbol.iterator]=="function",ie=`[ 	
\f\r]`,xt=/<(?:(!--|\/[^a-zA-Z])|(\/?[a-zA-Z][^>\s]*)|(\/?$))/g,Ce=/-->/g,Te=/>/g,J=RegExp(`>|${ie}(?:([^\\s"'>=/]+)(${ie}*=${ie}*(?:[^ 	
\f\r"'\`<>=]|("|')|))|$)`,"g"),Pe=/'/g,Re=/"/g,Le=/^(?:script|style|textarea|title)$/i,pe=i=>(s,...t)=>({_$litType$:i,strings:s,values:t}),p=pe(1),Me=pe(2),He=pe(3),P=Symbol.for("lit-noChange"),c=Symbol.for("lit-nothing"),Oe=new WeakMap,Q=tt.createTreeWalker(tt,129);function Ue(i,s){if(!le(i)||!i.hasOwnProperty("raw"))throw Error("invalid template strings array");return Ee!==void 0?Ee.createHTML(s):s}var qe=(i,s)=>{let t=i.length-1,e=[],o,r=s===2?"<svg>":s===3?"<math>":"",n=xt;for(let d=0;d<t;d++){let a=i[d],l,m,h=-1,g=0;for(;g<a.length&&(n.lastIndex=g,m=n.exec(a),m!==null);)g=n.lastIndex,n===xt?m[1]==="!--"?n=Ce:m[1]!==void 0?n=Te:m[2]!==void 0?(Le.test(m[2])&&(o=RegExp("</"+m[2],"g")),n=J):m[3]!==void 0&&(n=J):n===J?m[0]===">"?(n=o??xt,h=-1):m[1]===void 0?h=-2:(h=n.lastIndex-m[2].length,l=m[1],n=m[3]===void 0?J:m[3]==='"'?Re:Pe):n===Re||n===Pe?n=J:n===Ce||n===Te?n=xt:(n=J,o=void 0);let v=n===J&&i[d+1].startsWith("/>")?" ":"";r+=n===xt?a+ks:h>=0?(e.push(l),a.slice(0,h)+ae+a.slice(h)+B+v):a+B+(h===-2?d:v)}return[Ue(i,r+(i[t]||"<?>")+(s===2?"</svg>":s===3?"</math>":"")),e]},St=class i{constructor({strings:s,_$litType$:t},e){let o;this.parts=[];let r=0,n=0,d=s.length-1,a=this.parts,[l,m]=qe(s,t);if(this.el=i.createElement(l,e),Q.currentNode=this.el.content,t===2||t===3){let h=this.el.content.firstChild;h.replaceWith(...h.childNodes)}for(;(o=Q.nextNode())!==null&&a.length<d;){if(o.nodeType===1){if(o.hasAttributes())for(let h of o.getAttributeNames())if(h.endsWith(ae)){let g=m[n++],v=o.getAttribute(h).split(B),k=/([.?@])?(.*)/.exec(g);a.push({type:1,index:r,name:k[2],strings:v,ctor:k[1]==="."?Bt:k[1]==="?"?It:k[1]==="@"?jt:st}),o.removeAttribute(h)}else h.startsWith(B)&&(a.push({type:6,index:r}),o.removeAttribute(h));if(Le.test(o.tagName)){let h=o.textContent.split(B),g=h.length-1;if(g>0){o.textContent=qt?qt.emptyScript:"";for(let v=0;v<g;v++)o.append(h[v],kt()),Q.nextNode(),a.push({type:2,index:++r});o.append(h[g],kt())}}}else if(o.nodeType===8)if(o.data===de)a.push({type:2,index:r});else{let h=-1;for(;(h=o.data.indexOf(B,h+1))!==-1;)a.push({type:7,index:r}),h+=B.length-1}r++}}static createElement(s,t){let e=tt.createElement("template");return e.innerHTML=s,e}};function et(i,s,t=i,e){if(s===P)return s;let o=e!==void 0?t._$Co?.[e]:t._$Cl,r=At(s)?void 0:s._$litDirective$;return o?.constructor!==r&&(o?._$AO?.(!1),r===void 0?o=void 0:(o=new r(i),o._$AT(i,t,e)),e!==void 0?(t._$Co??=[])[e]=o:t._$Cl=o),o!==void 0&&(s=et(i,o._$AS(i,s.values),o,e)),s}var Dt=class{constructor(s,t){this._$AV=[],this._$AN=void 0,this._$AD=s,this._$AM=t}get parentNode(){return this._$AM.parentNode}get _$AU(){return this._$AM._$AU}u(s){let{el:{content:t},parts:e}=this._$AD,o=(s?.creationScope??tt).importNode(t,!0);Q.currentNode=o;let r=Q.nextNode(),n=0,d=0,a=e[0];for(;a!==void 0;){if(n===a.index){let l;a.type===2?l=new ct(r,r.nextSibling,this,s):a.type===1?l=new a.ctor(r,a.name,a.strings,this,s):a.type===6&&(l=new Gt(r,this,s)),this._$AV.push(l),a=e[++d]}n!==a?.index&&(r=Q.nextNode(),n++)}return Q.currentNode=tt,o}p(s){let t=0;for(let e of this._$AV)e!==void 0&&(e.strings!==void 0?(e._$AI(s,e,t),t+=e.strings.length-2):e._$AI(s[t])),t++}},ct=class i{get _$AU(){return this._$AM?._$AU??this._$Cv}constructor(s,t,e,o){this.type=2,this._$AH=c,this._$AN=void 0,this._$AA=s,this._$AB=t,this._$AM=e,this.options=o,this._$Cv=o?.isConnected??!0}get parentNode(){let s=this._$AA.parentNode,t=this._$AM;return t!==void 0&&s?.nodeType===11&&(s=t.parentNode),s}get startNode(){return this._$AA}get endNode(){return this._$AB}_$AI(s,t=this){s=et(this,s,t),At(s)?s===c||s==null||s===""?(this._$AH!==c&&this._$AR(),this._$AH=c):s!==this._$AH&&s!==P&&this._(s):s._$litType$!==void 0?this.$(s):s.nodeType!==void 0?this.T(s):Ne(s)?this.k(s):this._(s)}O(s){return this._$AA.parentNode.insertBefore(s,this._$AB)}T(s){this._$AH!==s&&(this._$AR(),this._$AH=this.O(s))}_(s){this._$AH!==c&&At(this._$AH)?this._$AA.nextSibling.data=s:this.T(tt.createTextNode(s)),this._$AH=s}$(s){let{values:t,_$litType$:e}=s,o=typeof e=="number"?this._$AC(s):(e.el===void 0&&(e.el=St.createElement(Ue(e.h,e.h[0]),this.options)),e);if(this._$AH?._$AD===o)this._$AH.p(t);else{let r=new Dt(o,this),n=r.u(this.options);r.p(t),this.T(n),this._$AH=r}}_$AC(s){let t=Oe.get(s.strings);return t===void 0&&Oe.set(s.strings,t=new St(s)),t}k(s){le(this._$AH)||(this._$AH=[],this._$AR());let t=this._$AH,e,o=0;for(let r of s)o===t.length?t.push(e=new i(this.O(kt()),this.O(kt()),this,this.options)):e=t[o],e._$AI(r),o++;o<t.length&&(this._$AR(e&&e._$AB.nextSibling,o),t.length=o)}_$AR(s=this._$AA.nextSibling,t){for(this._$AP?.(!1,!0,t);s!==this._$AB;){let e=Se(s).nextSibling;Se(s).remove(),s=e}}setConnected(s){this._$AM===void 0&&(this._$Cv=s,this._$AP?.(s))}},st=class{get tagName(){return this.element.tagName}get _$AU(){return this._$AM._$AU}constructor(s,t,e,o,r){this.type=1,this._$AH=c,this._$AN=void 0,this.element=s,this.name=t,this._$AM=o,this.options=r,e.length>2||e[0]!==""||e[1]!==""?(this._$AH=Array(e.length-1).fill(new String),this.strings=e):this._$AH=c}_$AI(s,t=this,e,o){let r=this.strings,n=!1;if(r===void 0)s=et(this,s,t,0),n=!At(s)||s!==this._$AH&&s!==P,n&&(this._$AH=s);else{let d=s,a,l;for(s=r[0],a=0;a<r.length-1;a++)l=et(this,d[e+a],t,a),l===P&&(l=this._$AH[a]),n||=!At(l)||l!==this._$AH[a],l===c?s=c:s!==c&&(s+=(l??"")+r[a+1]),this._$AH[a]=l}n&&!o&&this.j(s)}j(s){s===c?this.element.removeAttribute(this.name):this.element.setAttribute(this.name,s??"")}},Bt=class extends st{constructor(){super(...arguments),this.type=3}j(s){this.element[this.name]=s===c?void 0:s}},It=class extends st{constructor(){super(...arguments),this.type=4}j(s){this.element.toggleAttribute(this.name,!!s&&s!==c)}},jt=class extends st{constructor(s,t,e,o,r){super(s,t,e,o,r),this.type=5}_$AI(s,t=this){if((s=et(this,s,t,0)??c)===P)return;let e=this._$AH,o=s===c&&e!==c||s.capture!==e.capture||s.once!==e.once||s.passive!==e.passive,r=s!==c&&(e===c||o);o&&this.element.removeEventListener(this.name,this,e),r&&this.element.addEventListener(this.name,this,s),this._$AH=s}handleEvent(s){typeof this._$AH=="function"?this._$AH.call(this.options?.host??this.element,s):this._$AH.handleEvent(s)}},Gt=class{constructor(s,t,e){this.element=s,this.type=6,this._$AN=void 0,this._$AM=t,this.options=e}get _$AU(){return this._$AM._$AU}_$AI(s){et(this,s)}},De={M:ae,P:B,A:de,C:1,L:qe,R:Dt,D:Ne,V:et,I:ct,H:st,N:It,U:jt,B:Bt,F:Gt},As=ne.litHtmlPolyfillSupport;As?.(St,ct),(ne.litHtmlVersions??=[]).push("3.3.3");var Be=(i,s,t)=>{let e=t?.renderBefore??s,o=e._$litPart$;if(o===void 0){let r=t?.renderBefore??null;e._$litPart$=o=new ct(s.insertBefore(kt(),r),r,void 0,t??{})}return o._$AI(i),o};var ce=globalThis,M=class extends D{constructor(){super(...arguments),this.renderOptions={host:this},this._$Do=void 0}createRenderRoot(){let s=super.createRenderRoot();return this.renderOptions.renderBefore??=s.firstChild,s}update(s){let t=this.render();this.hasUpdated||(this.renderOptions.isConnected=this.isConnected),super.update(s),this._$Do=Be(t,this.renderRoot,this.renderOptions)}connectedCallback(){super.connectedCallback(),this._$Do?.setConnected(!0)}disconnectedCallback(){super.disconnectedCallback(),this._$Do?.setConnected(!1)}render(){return P}};M._$litElement$=!0,M.finalized=!0,ce.litElementHydrateSupport?.({LitElement:M});var Ss=ce.litElementPolyfillSupport;Ss?.({LitElement:M});(ce.litElementVersions??=[]).push("4.2.2");var w=i=>(s,t)=>{t!==void 0?t.addInitializer(()=>{customElements.define(i,s)}):customElements.define(i,s)};var Es={attribute:!0,type:String,converter:wt,reflect:!1,hasChanged:Ut},Cs=(i=Es,s,t)=>{let{kind:e,metadata:o}=t,r=globalThis.litPropertyMetadata.get(o);if(r===void 0&&globalThis.litPropertyMetadata.set(o,r=new Map),e==="setter"&&((i=Object.create(i)).wrapped=!0),r.set(t.name,i),e==="accessor"){let{name:n}=t;return{set(d){let a=s.get.call(this);s.set.call(this,d),this.requestUpdate(n,a,i,!0,d)},init(d){return d!==void 0&&this.C(n,void 0,i,d),d}}}if(e==="setter"){let{name:n}=t;return function(d){let a=this[n];s.call(this,d),this.requestUpdate(n,a,i,!0,d)}}throw Error("Unsupported decorator location: "+e)};function $(i){return(s,t)=>typeof t=="object"?Cs(i,s,t):((e,o,r)=>{let n=o.hasOwnProperty(r);return o.constructor.createProperty(r,e),n?Object.getOwnPropertyDescriptor(o,r):void 0})(i,s,t)}function f(i){return $({...i,state:!0,attribute:!1})}var ot=(i,s,t)=>(t.configurable=!0,t.enumerable=!0,Reflect.decorate&&typeof s!="object"&&Object.defineProperty(i,s,t),t);function Et(i,s){return(t,e,o)=>{let r=n=>n.renderRoot?.querySelector(i)??null;if(s){let{get:n,set:d}=typeof e=="object"?t:o??(()=>{let a=Symbol();return{get(){return this[a]},set(l){this[a]=l}}})();return ot(t,e,{get(){let a=n.call(this);return a===void 0&&(a=r(this),(a!==null||this.hasUpdated)&&d.call(this,a)),a}})}return ot(t,e,{get(){return r(this)}})}}var H={ATTRIBUTE:1,CHILD:2,PROPERTY:3,BOOLEAN_ATTRIBUTE:4,EVENT:5,ELEMENT:6},z=i=>(...s)=>({_$litDirective$:i,values:s}),q=class{constructor(s){}get _$AU(){return this._$AM._$AU}_$AT(s,t,e){this._$Ct=s,this._$AM=t,this._$Ci=e}_$AS(s,t){return this.update(s,t)}update(s,t){return this.render(...t)}};var{I:Ts}=De,Ie=i=>i;var Ge=i=>i.strings===void 0,je=()=>document.createComment(""),ht=(i,s,t)=>{let e=i._$AA.parentNode,o=s===void 0?i._$AB:s._$AA;if(t===void 0){let r=e.insertBefore(je(),o),n=e.insertBefore(je(),o);t=new Ts(r,n,i,i.options)}else{let r=t._$AB.nextSibling,n=t._$AM,d=n!==i;if(d){let a;t._$AQ?.(i),t._$AM=i,t._$AP!==void 0&&(a=i._$AU)!==n._$AU&&t._$AP(a)}if(r!==o||d){let a=t._$AA;for(;a!==r;){let l=Ie(a).nextSibling;Ie(e).insertBefore(a,o),a=l}}}return t},W=(i,s,t=i)=>(i._$AI(s,t),i),Ps={},ut=(i,s=Ps)=>i._$AH=s,Fe=i=>i._$AH,Ft=i=>{i._$AR(),i._$AA.remove()};var Ve=z(class extends q{constructor(){super(...arguments),this.key=c}render(i,s){return this.key=i,s}update(i,[s,t]){return s!==this.key&&(ut(i),this.key=s),t}});var We=Symbol.for(""),Rs=i=>{if(i?.r===We)return i?._$litStatic$};var I=(i,...s)=>({_$litStatic$:s.reduce((t,e,o)=>t+(r=>{if(r._$litStatic$!==void 0)return r._$litStatic$;throw Error(`Value passed to 'literal' function must be a 'literal' result: ${r}. Use 'unsafeStatic' to pass non-literal values, but
            take care to ensure page security.`)})(e)+i[o+1],i[0]),r:We}),ze=new Map,he=i=>(s,...t)=>{let e=t.length,o,r,n=[],d=[],a,l=0,m=!1;for(;l<e;){for(a=s[l];l<e&&(r=t[l],(o=Rs(r))!==void 0);)a+=o+s[++l],m=!0;l!==e&&d.push(r),n.push(a),l++}if(l===e&&n.push(s[e]),m){let h=n.join("$$lit$$");(s=ze.get(h))===void 0&&(n.raw=n,ze.set(h,s=n)),t=d}return i(s,...t)},Ke=he(p),lr=he(Me),pr=he(He);function Ye(i,s){return i?.language===s.language&&i.connected===s.connected&&i.locale===s.locale&&i.themes.darkMode===s.themes.darkMode}function Ct(i){return i?.message??String(i)}function zt(i,s){let t=s==="zh-Hans"?1:0;return(e,o={})=>(i[e]?.[t]??e).replace(/{(\w+)}/g,(r,n)=>String(o[n]??""))}var Vt=class{constructor(s,t){this.hass=s;this.formats=new Map;this.zone=t??s.config.time_zone}time(s,t=!1){let e={12:"h12",24:"h23"}[this.hass.locale.time_format],o=t?"2-digit":void 0;return this.format(s,{hour:"numeric",minute:"2-digit",second:o,hourCycle:e})}longDay(s){return this.format(s,{weekday:"long",day:"numeric",month:"long"})}date(s){return this.stamp(s).slice(0,10)}stamp(s){return this.format(s,{dateStyle:"short",timeStyle:"medium"},"sv-SE")}shortDay(s){let t={weekday:"short",day:"numeric",month:"short",timeZone:"UTC"};return this.format(s,t)}format(s,t,e=this.hass.language){let o=JSON.stringify(t),r=this.formats.get(o)??new Intl.DateTimeFormat(e,{timeZone:this.zone,...t});return this.formats.set(o,r),r.format(new Date(s))}};var Wt=z(class extends q{constructor(i){if(super(i),i.type!==H.PROPERTY&&i.type!==H.ATTRIBUTE&&i.type!==H.BOOLEAN_ATTRIBUTE)throw Error("The `live` directive is not allowed on child or event bindings");if(!Ge(i))throw Error("`live` bindings can only contain a single expression")}render(i){return i}update(i,[s]){if(s===P||s===c)return s;let t=i.element,e=i.name;if(i.type===H.PROPERTY){if(s===t[e])return P}else if(i.type===H.BOOLEAN_ATTRIBUTE){if(!!s===t.hasAttribute(e))return P}else if(i.type===H.ATTRIBUTE&&t.getAttribute(e)===s+"")return P;return ut(i),s}});var Os=/^[\s'#=+\-@＝＋－＠]|^[\d.,/:%eE+\-' ]*\d[\d.,/:%eE+\-' ]*$/,Ns=/^(\d{4}-\d\d-\d\d([ T][\d:+-]+)?|\d\d:\d\d|[1-9]\d{0,9}|\w\w(:\w\w){3,})$/;function Ls(i){return typeof i=="boolean"?i?"yes":"no":typeof i!="string"?String(i??""):`"${(Os.test(i)&&!Ns.test(i)?`'${i}`:i).replaceAll('"','""')}"`}function mt(i){return i.replace(/(..)(?!$)/g,"$1:")}function R(i,s,t){let e=[s,...t].map(r=>`${r.map(Ls).join(",")}\r
`),o=URL.createObjectURL(new Blob(["\uFEFF",...e],{type:"text/csv"}));Object.assign(document.createElement("a"),{href:o,download:`${i}.csv`}).click(),setTimeout(()=>URL.revokeObjectURL(o),1e4)}var Ms={present:"mdi:check-bold",in:"mdi:check-bold",late:"mdi:clock-outline",absent:"mdi:close-thick",expected:"mdi:minus",excused:"mdi:note-text-outline",visitor:"mdi:account-arrow-right",out:"mdi:logout",unknown:"mdi:help"};function Xe(i){return p`<ha-icon icon=${Ms[i]??"mdi:help"} aria-hidden="true"></ha-icon>`}var Kt=L`
  .present, .in { --mark: #1b7f47; --on-mark: #fff; }
  .late { --mark: #ffc233; --on-mark: #2b1d00; }
  .absent, .unknown { --mark: #c62f2f; --on-mark: #fff; }
  .excused { --mark: #5f6b7a; --on-mark: #fff; }
  .visitor, .out { --mark: #1f66c1; --on-mark: #fff; }
  .expected { --mark: transparent; --on-mark: var(--primary-text-color); }
`;var Yt=L`
  :host { display: block; color: var(--primary-text-color); }
  *, *::before { box-sizing: border-box; }
  :focus-visible { outline: 2px solid var(--primary-color); outline-offset: 2px; }
  h2 { margin: 0; font-size: 20px; font-weight: 500; overflow-wrap: anywhere; }
  h3 { margin: 0; font-size: 16px; font-weight: 500; }
  p { margin: 0; line-height: 1.5; }
  ha-icon { --mdc-icon-size: 18px; display: inline-flex; flex: none; }
  .quiet, th, legend, .field span { color: var(--secondary-text-color); }
  .stack { display: grid; gap: 16px; grid-template-columns: minmax(0, 1fr); align-content: start; }
  .bar { display: flex; flex-wrap: wrap; align-items: end; gap: 8px; }
  .bar.centred { align-items: center; }
  .gap { flex: 1; }
  .pair { display: grid; gap: 12px; grid-template-columns: repeat(auto-fit, minmax(140px, 1fr)); }
  .cards { display: grid; gap: 16px; grid-template-columns: repeat(auto-fill, minmax(290px, 1fr)); }
  .sheet {
    background: var(--card-background-color); border: 1px solid var(--divider-color);
    border-radius: var(--ha-card-border-radius, 12px); overflow-x: auto;
  }
  .padded { padding: 16px; }
  .empty { display: grid; justify-items: center; gap: 12px; padding: 56px 24px; text-align: center; }
  .empty > ha-icon { --mdc-icon-size: 56px; color: var(--primary-color); }
  .empty p { max-width: 46ch; color: var(--secondary-text-color); }
  .empty .bar { justify-content: center; }
  .alert, .notice {
    padding: 10px 14px; border-radius: 8px; overflow-wrap: anywhere;
    border-inline-start: 4px solid var(--tone);
    background: color-mix(in srgb, var(--tone) 14%, var(--card-background-color));
  }
  .alert { --tone: var(--error-color); }
  .notice { --tone: var(--warning-color); }

  button, input, select {
    min-height: 40px; padding: 0 12px; font: inherit; color: inherit;
    border: 1px solid color-mix(in srgb, var(--secondary-text-color) 55%, transparent);
    border-radius: 8px; background: var(--card-background-color);
  }
  button {
    display: inline-flex; align-items: center; gap: 6px; padding: 0 16px;
    border-radius: 20px; font-weight: 500; cursor: pointer;
  }
  button:hover { background: color-mix(in srgb, var(--primary-color) 12%, var(--card-background-color)); }
  button:disabled { opacity: .5; cursor: default; }
  button.main {
    border-color: transparent; color: #fff;
    background: color-mix(in srgb, var(--primary-color) 80%, #000);
  }
  button.danger { color: var(--error-color); border-color: currentColor; }
  button.link {
    min-height: 28px; padding: 0; border: none; border-radius: 2px; background: none;
    color: color-mix(in srgb, var(--primary-color) 75%, var(--primary-text-color));
    text-align: start; overflow-wrap: anywhere;
  }
  button.link:hover { text-decoration: underline; }
  input[type="file"] { padding: 8px; }
  .field { display: grid; gap: 4px; min-width: 0; }
  .field span, legend, th { font-size: 13px; font-weight: 500; }
  .field input, .field select { width: 100%; min-width: 0; }
  fieldset { display: flex; flex-wrap: wrap; gap: 0 16px; margin: 0; padding: 0; border: none; }
  legend { padding: 0; }
  .tick { display: inline-flex; align-items: center; gap: 6px; min-height: 36px; cursor: pointer; }
  .tick input { width: 18px; min-height: 18px; margin: 0; accent-color: var(--primary-color); }
  progress { width: 100%; accent-color: var(--primary-color); }

  table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
  th, td { padding: 8px 16px; text-align: start; }
  th { padding-block: 12px; white-space: nowrap; }
  td { height: 45px; border-top: 1px solid var(--divider-color); overflow-wrap: break-word; }
  .chip, .badge {
    display: inline-flex; align-items: center; gap: 4px; margin: 2px 4px 2px 0; padding: 2px 10px;
    border-radius: 12px; font-size: 13px; background: var(--secondary-background-color);
  }
  .badge { background: var(--mark); color: var(--on-mark); font-weight: 500; white-space: nowrap; }
  .badge.expected { outline: 1px dashed var(--secondary-text-color); outline-offset: -1px; }
  .badge ha-icon { --mdc-icon-size: 14px; }

  dialog {
    width: min(620px, 100vw - 16px); max-width: none; max-height: calc(100dvh - 32px); padding: 0;
    border: none; border-radius: 20px; background: var(--card-background-color); color: inherit;
  }
  dialog::backdrop { background: #0008; }
  dialog form { display: flex; flex-direction: column; gap: 16px; max-height: inherit; padding: 24px; }
  dialog .content {
    display: grid; grid-template-columns: minmax(0, 1fr); gap: 16px;
    margin: -4px; padding: 4px; overflow-y: auto;
  }
  dialog footer { display: flex; flex-wrap: wrap; gap: 8px; }

  @media (max-width: 640px) {
    thead { display: none; }
    table, tbody { display: block; }
    tr { display: flex; flex-wrap: wrap; align-items: center; gap: 2px 16px; padding: 10px 16px; }
    tr + tr { border-top: 1px solid var(--divider-color); }
    td { height: auto; min-width: 0; padding: 0; border: none; }
    td:first-child { flex-basis: 100%; font-weight: 500; }
    td[data-empty] { display: none; }
    td:not(:first-child, [data-title=""])::before {
      content: attr(data-title); margin-inline-end: 6px; font-size: 12px;
      color: var(--secondary-text-color);
    }
    .bar > .field { flex: 1 1 130px; }
    dialog form { padding: 16px; }
  }
`;var Hs=250,x=class extends M{constructor(){super(...arguments);this.error="";this.loadError="";this.isBusy=!1;this.loads=0;this.listener=t=>this.onEvent(t)}t(t,e){return this.site.t(t,e)}connectedCallback(){super.connectedCallback(),this.site.listeners.add(this.listener)}disconnectedCallback(){super.disconnectedCallback(),this.site.listeners.delete(this.listener),window.clearTimeout(this.timer)}willUpdate(t){let e=t.has("site")?t.get("site")?.bridge.online:!0;this.site.bridge.online&&!e&&this.reload()}async load(){}async reload(){let t=++this.loads;try{let e=await this.load();if(t!==this.loads)return;this.loadError="",e?.()}catch(e){t===this.loads&&(this.loadError=Ct(e))}}reloadSoon(){this.timer??=window.setTimeout(async()=>{await this.loading,this.timer=void 0,this.loading=this.reload()},Hs)}onEvent(t){this.follows?.test(t.type)&&this.reloadSoon()}async attempt(t){[this.error,this.isBusy]=["",!0];try{return await t(),!0}catch(e){let o=e.code,r=this.site.word("error",o);return this.error=o&&r!==o?r:Ct(e),!1}finally{this.isBusy=!1}}alert(){let t=this.error||this.loadError;return t?p`<p class="alert" role="alert">${t}</p>`:c}};x.styles=[Kt,Yt],u([$({attribute:!1})],x.prototype,"site",2),u([f()],x.prototype,"error",2),u([f()],x.prototype,"loadError",2),u([f()],x.prototype,"isBusy",2);var Xt=i=>i??c;var Ze=(i,s,t)=>{let e=new Map;for(let o=s;o<=t;o++)e.set(i[o],o);return e},Je=z(class extends q{constructor(i){if(super(i),i.type!==H.CHILD)throw Error("repeat() can only be used in text expressions")}dt(i,s,t){let e;t===void 0?t=s:s!==void 0&&(e=s);let o=[],r=[],n=0;for(let d of i)o[n]=e?e(d,n):n,r[n]=t(d,n),n++;return{values:r,keys:o}}render(i,s,t){return this.dt(i,s,t).values}update(i,[s,t,e]){let o=Fe(i),{values:r,keys:n}=this.dt(s,t,e);if(!Array.isArray(o))return this.ut=n,r;let d=this.ut??=[],a=[],l,m,h=0,g=o.length-1,v=0,k=r.length-1;for(;h<=g&&v<=k;)if(o[h]===null)h++;else if(o[g]===null)g--;else if(d[h]===n[v])a[v]=W(o[h],r[v]),h++,v++;else if(d[g]===n[k])a[k]=W(o[g],r[k]),g--,k--;else if(d[h]===n[k])a[k]=W(o[h],r[k]),ht(i,a[k+1],o[h]),h++,k--;else if(d[g]===n[v])a[v]=W(o[g],r[v]),ht(i,o[h],o[g]),g--,v++;else if(l===void 0&&(l=Ze(n,v,k),m=Ze(d,h,g)),l.has(d[h]))if(l.has(d[g])){let N=m.get(n[v]),se=N!==void 0?o[N]:null;if(se===null){let $e=ht(i,o[h]);W($e,r[v]),a[v]=$e}else a[v]=W(se,r[v]),ht(i,o[h],se),o[N]=null;v++}else Ft(o[g]),g--;else Ft(o[h]),h++;for(;v<=k;){let N=ht(i,a[k+1]);W(N,r[v]),a[v++]=N}for(;h<=g;){let N=o[h++];N!==null&&Ft(N)}return this.ut=n,ut(i,a),P}});var Qe=i=>i.target.value;function y(i,s,t,e={}){let{type:o="text",required:r=!1,hint:n,onChange:d,suggestions:a}=e;return p`<label class="field">
    <span>${i}</span>
    <input name=${s} type=${o} .value=${String(t??"")} ?required=${r}
      autocomplete="off" min=${Xt(o==="number"?0:void 0)}
      list=${Xt(a&&`${s}-list`)} placeholder=${Xt(n)}
      @input=${l=>d?.(Qe(l))}>
  </label>
  ${a?p`<datalist id="${s}-list">${a.map(l=>p`<option value=${l}>`)}</datalist>`:c}`}function A(i,s,t,e,o){return p`<label class="field">
    <span>${i}</span>
    <select name=${s} aria-label=${i} @change=${r=>o?.(Qe(r))}>
      ${e.map(([r,n])=>p`<option value=${r} .selected=${r===t}>${n}</option>`)}
    </select>
  </label>`}function j(i,s,t,e="on",o="checkbox"){return p`<label class="tick">
    <input type=${o} name=${s} value=${e} .checked=${t}><span>${i}</span>
  </label>`}function K(i,s,t,e,o="checkbox"){return p`<fieldset>
    <legend>${i}</legend>
    ${Je(t,([r])=>r,([r,n])=>j(n,s,e.includes(r),r,o))}
  </fieldset>`}function b(i,s,t,e=""){return p`<button type="button" class=${e} @click=${t}>
    ${s?p`<ha-icon icon="mdi:${s}" aria-hidden="true"></ha-icon>`:c}${i}
  </button>`}function O(i,s){return p`<button type="button" class="link" @click=${s}>${i}</button>`}function T(i,s){return p`<div class="sheet"><table>
    <thead><tr>${i.map(t=>p`<th scope="col">${t}</th>`)}</tr></thead>
    <tbody>
      ${s.map(t=>p`<tr>${t.map((e,o)=>p`<td data-title=${i[o]??""} ?data-empty=${!e&&e!==0}>${e}</td>`)}</tr>`)}
    </tbody>
  </table></div>`}function Zt(i,s,t,e){return p`<div class="bar">
    ${s.length?b(i.t("previous"),"chevron-left",()=>e(s.slice(0,-1))):c}
    ${t?b(i.t("nextPage"),"chevron-right",()=>e([...s,t])):c}
  </div>`}function E(i,s,t,e=c){return p`<section class="sheet empty">
    <ha-icon icon="mdi:${i}" aria-hidden="true"></ha-icon>
    <h2>${s}</h2>
    <p>${t}</p>
    <div class="bar">${e}</div>
  </section>`}function ue(i,s){return p`<span class="badge ${s}">${Xe(s)}${i.word("status",s)}</span>`}function Jt(i){return i.length?i.map(s=>p`<span class="chip">${s}</span>`):""}var Us=["normal","open","lockdown"],qs=["forced","held_open","tampered"],ts=300,Tt=class extends x{constructor(){super(...arguments);this.inside=[];this.follows=/^(access_granted|visit_|attendance_|lesson_ended|passback)/}async load(){let t=await this.site.all("attendance/inside","people",{},"person");return()=>{this.inside=t.sort((e,o)=>`${e.place} ${e.name}`.localeCompare(`${o.place} ${o.name}`))}}render(){let{doors:t,door_states:e}=this.site.bridge,o=n=>e[n.id]?.mode==="lockdown",r=t.every(o)?b(this.t("endLockdown"),"shield-off-outline",()=>this.setMode(t,"normal")):b(this.t("lockAllDown"),"shield-lock-outline",()=>this.setMode(t,"lockdown"),"danger");return p`<div class="stack">
      ${this.alert()}
      ${t.length?p`<div class="bar centred"><h2>${this.t("doors")}</h2><span class="gap"></span>${r}</div>
            <div class="cards">${t.map(n=>this.card(n,e[n.id]))}</div>`:E("door",this.t("noDoors"),this.t("noDoorsAdvice"))}
      ${this.rollCall()}
    </div>`}card(t,e){if(!e)return c;let o=d=>()=>this.attempt(()=>this.site.call(d,{door:t.id})),r=e.open===null?"":` · ${this.t(e.open?"isOpen":"isShut")}`,n=()=>this.attempt(()=>this.site.call("clock/accept"));return p`<section class="sheet padded stack" aria-label=${t.name}>
      <div class="bar centred">
        <ha-icon icon=${e.locked?"mdi:lock-outline":"mdi:lock-open-variant-outline"}></ha-icon>
        <h3>${t.name}</h3><span class="gap"></span>
        <span role="status">${this.t(e.locked?"locked":"unlocked")}${r}</span>
      </div>
      ${qs.map(d=>e[d]?p`<p class="alert">${this.t(`event_door_${d}`)}</p>`:c)}
      ${e.message?p`<p class="notice">${e.message}</p>`:c}
      ${e.problem==="clock"?b(this.t("clockIsRight"),"clock-check-outline",n):c}
      <fieldset>
        <legend>${this.t("mode")}</legend>
        ${Us.map(d=>p`<label class="tick">
            <input type="radio" name=${t.id} .checked=${Wt(e.mode===d)}
              @change=${()=>this.setMode([t],d)}>${this.site.word("mode",d)}
          </label>`)}
      </fieldset>
      <div class="bar">
        ${b(this.t("unlock"),"",o("door/unlock"),"main")} ${b(this.t("lock"),"",o("door/lock"))}
      </div>
    </section>`}setMode(t,e){let o=r=>this.site.call("door/mode",{door:r.id,mode:e});this.attempt(async()=>{if((await Promise.all(t.map(o))).some(n=>!n.saved))throw new Error(this.t("notSaved"))})}rollCall(){let t=[this.t("name"),this.t("place"),this.t("since")],e=this.inside.map(o=>[o.name,this.site.nameOf(o.kind==="door"?"doors":"rooms",o.place),this.site.clock.stamp(String(o.since))]);return p`<div class="bar centred">
        <h2>${this.t("insideNow",{count:e.length})}</h2><span class="gap"></span>
        ${e.length?b(this.t("download"),"download",()=>R("inside",t,e)):c}
      </div>
      ${e.length?T(t,e.slice(0,ts)):p`<p class="quiet">${this.t("insideAdvice")}</p>`}
      ${e.length>ts?p`<p class="quiet">${this.t("downloadForAll")}</p>`:c}`}};u([f()],Tt.prototype,"inside",2),Tt=u([w("tapgate-doors")],Tt);var C=class extends x{constructor(){super(...arguments);this.isConfirming=!1}action(){return this.t("save")}async submit(t){return!0}removal(){}firstUpdated(){this.dialog.showModal()}render(){let[t,e]=[this.action(),this.removal()];return p`<dialog aria-labelledby="heading" @close=${()=>this.dispatchEvent(new Event("closed"))}>
      <form @submit=${this.onSubmit}>
        <h2 id="heading">${this.heading()}</h2>
        <div class="content">${this.content()}</div>
        ${this.alert()}
        ${this.isConfirming?p`<p class="alert" role="alert">${e?.warning}</p>`:c}
        <footer>
          ${e?p`<button type="button" class="danger" @click=${()=>this.onRemove(e.remove)}>
                  ${this.t(this.isConfirming?"removeForGood":"remove")}
                </button>`:c}
          <span class="gap"></span>
          <button type="button" @click=${()=>this.dialog.close()}>
            ${this.t(t?"cancel":"close")}
          </button>
          ${t?p`<button class="main" ?disabled=${this.isBusy}>${t}</button>`:c}
        </footer>
      </form>
    </dialog>`}onSubmit(t){t.preventDefault(),this.attempt(async()=>{await this.submit(new FormData(this.form))&&this.dialog.close()})}async onRemove(t){this.isConfirming?await this.attempt(t)&&this.dialog.close():this.isConfirming=!0}};u([Et("dialog")],C.prototype,"dialog",2),u([Et("form")],C.prototype,"form",2),u([f()],C.prototype,"isConfirming",2);function _(i,s){return String(i.get(s)??"").trim()}function gt(i,s){return i.getAll(s).map(String)}var es="important",Ds=" !"+es,Qt=z(class extends q{constructor(i){if(super(i),i.type!==H.ATTRIBUTE||i.name!=="style"||i.strings?.length>2)throw Error("The `styleMap` directive must be used in the `style` attribute and must be the only part in the attribute.")}render(i){return Object.keys(i).reduce((s,t)=>{let e=i[t];return e==null?s:s+`${t=t.includes("-")?t:t.replace(/(?:^(webkit|moz|ms|o)|)(?=[A-Z])/g,"-$&").toLowerCase()}:${e};`},"")}update(i,[s]){let{style:t}=i.element;if(this.ft===void 0)return this.ft=new Set(Object.keys(s)),this.render(s);for(let e of this.ft)s[e]==null&&(this.ft.delete(e),e.includes("-")?t.removeProperty(e):t[e]=null);for(let e in s){let o=s[e];if(o!=null){this.ft.add(e);let r=typeof o=="string"&&o.endsWith(Ds);e.includes("-")||r?t.setProperty(e,r?o.slice(0,-11):o,r?es:""):t[e]=o}}return P}});var Y=["mon","tue","wed","thu","fri","sat","sun"];var Pt=[...Y,"holiday"],me=1440,Bs={days:Y.slice(0,5),from:"08:00",to:"17:00"},ss=i=>Number(i.slice(0,2))*60+Number(i.slice(3,5)),ge=i=>i==="00:00"?"24:00":i,fe=i=>i==="24:00"?"00:00":i;function Rt(i,s){let t=({days:e,from:o,to:r})=>{let n=e.map(l=>i.word("day",l)),d=Pt.indexOf(e[0]??"");return`${e.length>2&&e.every((l,m)=>Y[d+m]===l)?`${n[0]}–${n.at(-1)}`:n.join(", ")} ${o}–${r}`};return s.map(t).join("; ")||i.t("always")}var ft=class extends x{constructor(){super(...arguments);this.value=[]}render(){return p`<div class="stack">
      <div class="week" role="img" aria-label=${Rt(this.site,this.value)}>
        ${Pt.map(t=>p`<span>${this.site.word("day",t)}</span><div class="track">${this.bars(t)}</div>`)}
        <span></span>
        <div class="scale quiet">${[0,6,12,18,24].map(t=>p`<span>${t}</span>`)}</div>
      </div>
      ${this.value.length?c:p`<p class="quiet">${this.t("alwaysAdvice")}</p>`}
      ${this.value.map((t,e)=>this.row(t,e))}
      <div>${b(this.t("addHours"),"plus",()=>this.change(this.value.length,Bs))}</div>
    </div>`}bars(t){let e=t==="holiday"?"":Y.at(Pt.indexOf(t)-1)??"",o=this.value.flatMap(({days:n,from:d,to:a})=>{let[l,m]=[ss(d),ss(a)],h=n.includes(t)?[[l,m>l?m:me]]:[];return m<l&&n.includes(e)?[...h,[0,m]]:h}),r=(n=0)=>`${100*n/me}%`;return(this.value.length?o:[[0,me]]).map(([n=0,d=0])=>p`<i style=${Qt({left:r(n),width:r(d-n)})}></i>`)}row(t,e){let o=r=>{let n=Pt.filter(d=>t.days.includes(d)!==(d===r));this.change(e,{...t,days:n})};return p`<div class="bar sheet padded">
      <fieldset aria-label=${this.t("days")}>
        ${Pt.map(r=>p`<label class="tick">
            <input type="checkbox" .checked=${Wt(t.days.includes(r))} @change=${()=>o(r)}>${this.site.word("day",r)}
          </label>`)}
      </fieldset>
      ${y(this.t("from"),"from",t.from,{type:"time",onChange:r=>this.change(e,{...t,from:r})})}
      ${y(this.t("to"),"to",fe(t.to),{type:"time",onChange:r=>this.change(e,{...t,to:ge(r)})})}
      <span class="gap"></span>
      ${b(this.t("removeHours"),"",()=>this.change(e))}
    </div>`}change(t,...e){this.value=[...this.value.slice(0,t),...e,...this.value.slice(t+1)]}};ft.styles=[...x.styles,L`
      .week { display: grid; grid-template-columns: auto 1fr; gap: 3px 10px; align-items: center; font-size: 12px; }
      .track { position: relative; height: 14px; border-radius: 4px; background: var(--secondary-background-color); }
      .track i { position: absolute; inset-block: 0; border-radius: 4px; background: var(--primary-color); }
      .scale { display: flex; justify-content: space-between; }
      fieldset { flex-basis: 100%; gap: 0 12px; }
    `],u([$({attribute:!1})],ft.prototype,"value",2),ft=u([w("tapgate-schedule")],ft);var Ot={people:["People","人员"],groups:["Groups","分组"],doors:["Doors","门"],timetable:["Timetable","课程表"],register:["Register","点名册"],reports:["Reports","报表"],wallets:["Wallets","钱包"],log:["Log","日志"],menu:["Sidebar","侧边栏"],bridge:["Bridge","网桥"],noBridge:["No bridge yet","还没有网桥"],noBridgeAdvice:["Start a bridge, and add it under Settings, Devices & services.","请先启动网桥，然后在“设置 → 设备与服务”中添加。"],offline:["The bridge is offline. What you see may be out of date.","网桥已离线，所显示的内容可能已过时。"],save:["Save","保存"],cancel:["Cancel","取消"],close:["Close","关闭"],remove:["Remove","删除"],removeForGood:["Remove for good","确认删除"],import:["Import","导入"],download:["Download CSV","下载 CSV"],downloadForAll:["There are more. The download has them all.","还有更多，下载的文件包含全部内容。"],all:["All","全部"],optional:["Optional","可选"],name:["Name","名称"],id:["ID","编号"],group:["Group","分组"],door:["Door","门"],room:["Room","教室"],reader:["Reader","读卡器"],card:["Card","卡片"],cards:["Cards","卡片"],from:["From","开始"],to:["To","结束"],date:["Date","日期"],time:["Time","时间"],days:["Days","星期"],note:["Note","备注"],details:["Details","详情"],change:["Change","变动"],place:["Place","地点"],status:["Status","状态"],search:["Search","搜索"],searchHint:["Name, ID or card","姓名、编号或卡号"],addPerson:["Add person","添加人员"],noPeople:["Nobody here yet","还没有人员"],noPeopleAdvice:["Import your list of staff or pupils, or add one person and enrol their card with a tap.","导入员工或学生名单，或者添加一位人员并刷卡登记。"],noMatch:["Nobody matches.","没有匹配的人员。"],previous:["Previous","上一页"],nextPage:["Next","下一页"],limits:["Limits","限制"],lost:["lost","已挂失"],noCard:["No card","没有卡片"],fromWhen:["from {when}","自 {when} 起"],untilWhen:["until {when}","至 {when}"],usesLeft:["{count} uses left","剩余 {count} 次"],newGroup:["Put in a new group","加入新分组"],validFrom:["Valid from","生效日期"],validUntil:["Valid until","有效期至"],uses:["Uses left","剩余次数"],noLimit:["No limit","不限"],enabled:["Enabled","启用"],found:["Found again","已找回"],reportLost:["Report lost","挂失"],takeAway:["Take away","收回"],enrol:["Enrol by tap","刷卡登记"],stop:["Stop","停止"],typeCard:["Or type a UID","或输入 UID"],tapNow:["Tap the new card on {reader} now.","请在 {reader} 上刷新卡。"],eraseWarning:["This erases {name} from the log and every register too. To keep those, untick Enabled instead.","这也会从日志和所有点名册中清除 {name}。如需保留记录，请改为取消“启用”。"],error_no_card:["No new card was tapped in time.","未在时限内刷新卡。"],error_random_uid:["That card or phone makes up a new UID for every tap, so it cannot be enrolled.","该卡片或手机每次都会生成新的 UID，因此无法登记。"],error_lockdown:["The door is in lockdown. Change its mode first.","该门处于封锁状态，请先更改模式。"],error_bridge_offline:["The bridge is offline.","网桥已离线。"],importPeople:["Import people","导入人员"],importLessons:["Import a timetable","导入课程表"],importPeopleAdvice:["A CSV or XLSX file with columns such as ID, Name, Card and Group. You see the changes before they are made.","CSV 或 XLSX 文件，包含学号、姓名、卡号、班级等列。导入前会先显示变动。"],importLessonsAdvice:["An iCalendar file, or a CSV or XLSX file with the columns Subject, Room, Class, Day, Start and End. You see the changes before they are made.","iCalendar 文件，或包含课程、教室、班级、星期、开始、结束各列的 CSV 或 XLSX 文件。导入前会先显示变动。"],file:["File","文件"],options:["Options","选项"],automatic:["From the file","自动"],cardNumbers:["Card numbers","卡号格式"],cards_hex:["Hex","十六进制"],"cards_decimal-be":["Decimal, first byte highest","十进制（首字节为高位）"],"cards_decimal-le":["Decimal, first byte lowest","十进制（首字节为低位）"],dates:["Dates","日期格式"],dates_dmy:["Day, month, year","日、月、年"],dates_mdy:["Month, day, year","月、日、年"],dates_ymd:["Year, month, day","年、月、日"],encoding:["Encoding","编码"],sheet:["Sheet","工作表"],relayDoor:["Door, for esp-rfid","门（用于 esp-rfid）"],skipBadCards:["Skip cards that cannot be read","跳过无法识别的卡号"],skipOtherRooms:["Skip other rooms","跳过其他教室"],eraseMissing:["Erase everybody who is not in the file","清除文件中没有的人员"],removeMissing:["Remove lessons that are not in the file","删除文件中没有的课程"],importCounts:["{added} to add, {changed} to change, {removed} to remove, {unchanged} unchanged","新增 {added}，修改 {changed}，删除 {removed}，不变 {unchanged}"],importRefused:["The file cannot be imported as it is","该文件目前无法导入"],row:["Row {row}:","第 {row} 行："],change_added:["New","新增"],change_changed:["Changed","修改"],change_removed:["Removed","删除"],andMore:["And more.","还有更多。"],addGroup:["Add group","添加分组"],noGroups:["No groups yet","还没有分组"],noGroupsAdvice:["A group is a class, or people who may open the same doors at the same hours. Add one, and then put people in it.","分组可以是班级，也可以是在相同时段可开相同门的人员。请先添加分组，再加入人员。"],nameTaken:["That name is taken. Choose another.","该名称已被使用，请换一个。"],members:["Members","人数"],hours:["Hours","时段"],opens:["Opens","可开的门"],always:["Always","任何时间"],alwaysAdvice:["Without hours, its doors open at any time.","未设置时段时，任何时间都可开门。"],addHours:["Add hours","添加时段"],removeHours:["Remove these hours","删除此时段"],removeGroupWarning:["Its members stay, and lose its doors.","其成员会保留，但不能再开该分组的门。"],holidays:["Holidays","节假日"],addHoliday:["Add holiday","添加节假日"],holidaysAdvice:["On a holiday there are no lessons, and only hours marked Holiday hold.","节假日没有课程，且只有标为“节假日”的时段有效。"],lastDay:["Last day","最后一天"],yearly:["Every year","每年"],removeHolidayWarning:["Lessons and hours will hold on those days.","这些日期将照常上课和开门。"],day_mon:["Mon","周一"],day_tue:["Tue","周二"],day_wed:["Wed","周三"],day_thu:["Thu","周四"],day_fri:["Fri","周五"],day_sat:["Sat","周六"],day_sun:["Sun","周日"],day_holiday:["Holiday","节假日"],noDoors:["No doors yet","还没有门"],noDoorsAdvice:["Add one under “doors” in the bridge's config, name it as a reader's “door”, and restart the bridge.","请在网桥配置的“doors”下添加门，在读卡器的“door”中指定，然后重启网桥。"],lockAllDown:["Lock all doors down","封锁所有门"],endLockdown:["End the lockdown","解除封锁"],locked:["Locked","已上锁"],unlocked:["Unlocked","已开锁"],isOpen:["open","门开"],isShut:["shut","门关"],unlock:["Unlock","开锁"],lock:["Lock","上锁"],mode:["Mode","模式"],mode_normal:["Normal","正常"],mode_open:["Open","常开"],mode_lockdown:["Lockdown","封锁"],clockIsRight:["The bridge's clock is right","网桥的时钟是正确的"],notSaved:["The mode holds, but the bridge could not save it, so a restart would undo it.","模式已生效，但网桥未能保存，重启后将失效。"],insideNow:["Inside now: {count}","当前在场：{count}"],insideAdvice:["People are listed here while they are in a lesson, on a visit, or past an “in” reader.","正在上课、已签到或已从“in”读卡器进入的人员会显示在这里。"],since:["Since","起始时间"],noRooms:["No rooms yet","还没有教室"],noRoomsAdvice:["Give a reader a “room” in the bridge's config, and restart the bridge.","请在网桥配置中为读卡器设置“room”，然后重启网桥。"],noLessons:["No lessons yet","还没有课程"],noLessonsAdvice:["Add a lesson for one of your groups, or import the timetable from a spreadsheet or a calendar.","为某个分组添加课程，或从表格、日历导入课程表。"],addLesson:["Add lesson","添加课程"],lesson:["Lesson","课程"],lateAfter:["Late after (minutes)","迟到时限（分钟）"],termStarts:["Term starts","学期开始"],termEnds:["Term ends","学期结束"],chooseDay:["Choose at least one day.","请至少选择一天。"],lessonAdvice:["Past registers stay as they are. To cancel one date, open it under Register.","以往的点名册不会改变。如需取消某一天的课，请在“点名册”中操作。"],removeLessonWarning:["It leaves the timetable. Its past registers stay.","该课程将从课程表中删除，以往的点名册会保留。"],noLessonsThen:["No lessons on that day","当天没有课程"],noLessonsThenAdvice:["Choose another date, or add lessons under Timetable.","请选择其他日期，或在“课程表”中添加课程。"],cancelLesson:["Cancel on this date","取消当天的课"],restoreLesson:["Hold it after all","恢复当天的课"],isCancelled:["This lesson is cancelled, and counts in no report.","这节课已取消，不计入报表。"],outage:["{what} was unavailable from {from} to {to}. Someone may have come and not been marked.","{what} 在 {from} 至 {to} 期间不可用，可能有人到了但未被记录。"],lastWeeks:["{group} in the last four weeks","{group} 最近四周"],byDay:["Attendance by day","每日出勤"],tapped:["Tapped","刷卡时间"],noPupils:["Nobody is in the group {group}. Put people in it under People.","分组 {group} 中没有人员。请在“人员”中添加。"],correctAdvice:["Choose a name to correct the mark.","点击姓名可更正考勤。"],status_present:["Present","出勤"],status_late:["Late","迟到"],status_absent:["Absent","缺勤"],status_excused:["Excused","请假"],status_visitor:["Visitor","访客"],status_expected:["Not here","未到"],status_as_tapped:["As tapped","以刷卡为准"],report:["Report","报表"],report_attendance_person:["Attendance by person","按人员统计出勤"],report_attendance_day:["Attendance by day","按日期统计出勤"],report_attendance_lesson:["Attendance by lesson","按课程统计出勤"],report_attendance_group:["Attendance by group","按分组统计出勤"],report_attendance_mark:["Every mark","考勤明细"],report_visit_person:["Hours by person","按人员统计工时"],report_visit_day:["Hours by day","按日期统计工时"],report_visit_visit:["Every visit","到访明细"],noRows:["Nothing in that period","该期间没有记录"],noRowsAdvice:["Choose other dates. Rows appear once people have tapped in a lesson or checked in.","请选择其他日期。有人上课刷卡或签到后即会出现记录。"],unsureAdvice:["Where the reader was off during a lesson, an absence may not be one.","上课期间读卡器中断时，缺勤记录可能不准确。"],flag_no_check_out:["No check-out","未签退"],flag_no_check_in:["No check-in","未签到"],column_date:["Date","日期"],column_name:["Name","名称"],column_lesson:["Lesson","课程"],column_room:["Room","教室"],column_group:["Group","分组"],column_groups:["Groups","分组"],column_cards:["Cards","卡片"],column_lost_cards:["Lost cards","挂失卡"],column_valid_from:["Valid from","生效日期"],column_valid_until:["Valid until","有效期至"],column_enabled:["Enabled","启用"],column_uses:["Uses","次数"],column_days:["Days","星期"],column_late_after_minutes:["Late after","迟到时限"],column_cancelled:["Cancelled","停课"],column_status:["Status","状态"],column_tapped_at:["Tapped","刷卡时间"],column_note:["Note","备注"],column_present:["Present","出勤"],column_late:["Late","迟到"],column_absent:["Absent","缺勤"],column_excused:["Excused","请假"],column_unsure:["Absent, reader off","缺勤（读卡器中断）"],column_unavailable_seconds:["Reader off (s)","读卡器中断（秒）"],column_rate:["Rate","出勤率"],column_from:["From","开始"],column_to:["To","结束"],column_hours:["Hours","工时"],column_visits:["Visits","次数"],column_flag:["Flag","异常"],column_flagged:["Flagged","异常"],noWallets:["No wallets yet","还没有钱包"],noWalletsAdvice:["Add one under “wallets” in the bridge's config, and restart the bridge.","请在网桥配置的“wallets”下添加，然后重启网桥。"],noEntriesAdvice:["Choose an earlier date, or top up a card with the action tapgate.wallet_credit.","请选择更早的日期，或使用动作 tapgate.wallet_credit 为卡片充值。"],wallet:["Wallet","钱包"],amount:["Amount","金额"],balance:["Balance","余额"],operation_init:["New wallet","开户"],operation_credit:["Top-up","充值"],operation_debit:["Payment","消费"],state_not_applied:["not applied","未生效"],state_unknown:["unsettled","未结清"],state_conflict:["conflict","冲突"],show:["Show","显示"],log_main:["What matters","主要事件"],log_access:["Granted and denied","允许与拒绝"],log_denied:["Denied","拒绝"],log_alarms:["Alarms","警报"],log_attendance:["Attendance","考勤"],log_changes:["Changes","修改"],log_everything:["Everything","全部事件"],event:["Event","事件"],who:["Who","人员"],erased:["(erased)","（已清除）"],older:["Older","更早"],noEvents:["Nothing to show","没有事件"],noEventsAdvice:["Tap a card, and it appears here at once. Or widen the filters.","刷卡后会立即显示在这里，也可以放宽筛选条件。"],cutShort:["The file has the latest {count} events. Choose dates for the rest.","文件只包含最近 {count} 条事件，其余请按日期筛选后下载。"],event_card_tapped:["Card tapped","刷卡"],event_card_removed:["Card removed","卡片移开"],event_card_enrolled:["Card enrolled","登记卡片"],event_access_granted:["Granted","允许通行"],event_access_denied:["Denied","拒绝通行"],event_door_forced:["Forced open","强行开门"],event_door_held_open:["Held open","门未关"],event_door_tampered:["Tampered with","被拆动"],event_door_unlocked:["Unlocked","开锁"],event_door_locked:["Locked","上锁"],event_door_opened:["Opened","门开"],event_door_closed:["Closed","门关"],event_door_bell:["Bell","门铃"],event_door_mode_changed:["Mode changed","模式变更"],event_reader_paused:["Repeated unknown cards","连续未知卡片"],event_clock_doubted:["Clock in doubt","时钟不可信"],event_attendance_marked:["Marked","考勤"],event_attendance_corrected:["Mark corrected","更正考勤"],event_lesson_started:["Lesson started","上课"],event_lesson_ended:["Lesson ended","下课"],event_visit_started:["Checked in","签到"],event_visit_ended:["Checked out","签退"],event_person_added:["Person added","添加人员"],event_person_changed:["Person changed","修改人员"],event_person_removed:["Person removed","删除人员"],event_people_imported:["People imported","导入人员"],event_group_changed:["Group set","设置分组"],event_group_removed:["Group removed","删除分组"],event_holiday_changed:["Holiday set","设置节假日"],event_lesson_changed:["Lesson set","设置课程"],event_lessons_imported:["Timetable imported","导入课程表"],event_wallet_changed:["Wallet changed","钱包变动"],event_wallet_mismatch:["Unexplained balance","余额异常"],by_request:["On request","应请求"],by_button:["Exit button","出门按钮"],by_schedule:["Open hours","开放时段"],why:["Why was this denied?","为什么被拒绝？"],opensDoor:["Opens {door}","可开 {door} 的时段"],never:["Never","不可开"],nowGranted:["Now, this card would open the door.","现在这张卡可以开门。"],nowDenied:["Now, it would be denied: {reason}.","现在仍会被拒绝：{reason}。"],forgive:["Let them in again","允许再次进入"],reason_allowed:["Allowed","允许"],reason_leaving:["Leaving","离开"],reason_unknown_card:["Unknown card","未知卡片"],why_unknown_card:["Nobody held this card. Enrol it for its owner under People.","没有人持有这张卡。请在“人员”中为其持有人登记。"],reason_lost_card:["Lost card","已挂失的卡片"],why_lost_card:["The card had been reported lost. If it has been found, say so under People.","该卡已挂失。如已找回，请在“人员”中恢复。"],reason_disabled:["Disabled","已停用"],why_disabled:["Its holder was not enabled.","其持有人未被启用。"],reason_not_yet_valid:["Not yet valid","尚未生效"],why_not_yet_valid:["It was before the holder's “Valid from”.","还没到持有人的生效日期。"],reason_expired:["Expired","已过期"],why_expired:["It was after the holder's “Valid until”.","已超过持有人的有效期。"],reason_no_permission:["No permission","没有权限"],why_no_permission:["None of the holder's groups opened this door.","持有人所在的分组都不能开这扇门。"],reason_outside_schedule:["Outside the hours","不在允许时段内"],why_outside_schedule:["The holder's groups opened this door only at other hours.","持有人所在的分组只能在其他时段开这扇门。"],reason_holiday:["Holiday","节假日"],why_holiday:["It was a holiday, on which only hours marked Holiday hold.","当天是节假日，只有标为“节假日”的时段有效。"],reason_no_uses_left:["No uses left","次数已用完"],why_no_uses_left:["The holder had used up their number of visits.","持有人的可用次数已用完。"],reason_anti_passback:["Already inside","已在区域内"],why_anti_passback:["The card had come in before, and had not been tapped on the way out.","这张卡此前已进入，且出门时未刷卡。"],reason_lockdown:["Lockdown","封锁中"],why_lockdown:["The door was in lockdown, in which no card opens it.","该门处于封锁状态，任何卡都不能开门。"],reason_interlock:["Interlock","互锁"],why_interlock:["A door that is interlocked with this one was not shut and locked.","与这扇门互锁的门没有关好并上锁。"],reason_clock_unreliable:["Clock in doubt","时钟不可信"],why_clock_unreliable:["The bridge's clock had gone back, so rules that depend on time could not be judged.","网桥的时钟曾回退，因此无法判断与时间有关的规则。"],reason_roster_unavailable:["Roster unreadable","无法读取人员名单"],why_roster_unavailable:["The bridge could not read its roster. Its log says why.","网桥无法读取人员名单，原因见其日志。"],reason_enrolment:["Being enrolled","正在登记"],why_enrolment:["This tap enrolled the card, and such a tap opens nothing.","这次刷卡用于登记，不会开门。"],reason_stale_tap:["Old tap","刷卡已过时"],why_stale_tap:["The card already lay on the reader when that started, or the bridge was held up.","读卡器启动时卡片已在其上，或网桥曾被阻塞。"]};var Is=500,te=class{constructor(s,t,e){this.hass=s;this.bridge=t;this.listeners=e;this.t=zt(Ot,s.language),this.clock=new Vt(s,t.time_zone)}word(s,t){let e=`${s}_${t}`;return e in Ot?this.t(e):String(t??"")}nameOf(s,t){return this.bridge[s].find(o=>o.id===t)?.name??String(t??"")}call(s,t={},e){return this.hass.connection.sendMessagePromise({type:"tapgate/call",entry_id:this.bridge.entry_id,verb:s,arguments:t,request_id:e})}async all(s,t,e={},o="id"){let r=[],n;for(;;){let d={...e,limit:Is,after:n},a=await this.call(s,d);if(r.push(...a[t]??[]),!a.more)return r;n=a.after??r.at(-1)[o]}}async today(){return this.clock.date((await this.call("bridge/ping")).time)}};function S(i){return Object.fromEntries(Object.entries(i).filter(([,s])=>s||s===0))}function os(i,s){return s.some(t=>t.id.toLowerCase()===i.toLowerCase())}var rt=class extends x{constructor(){super(...arguments);this.holidays=[];this.follows=/^(group|holiday|people)_/}async load(){let t=await this.site.all("group/list","groups"),e=await this.site.all("holiday/list","holidays");return()=>{[this.groups,this.holidays]=[t,e.sort((o,r)=>o.from.localeCompare(r.from))]}}render(){let t=h=>()=>{this.editing=h,h||this.reload()},e=b(this.t("addGroup"),"plus",t({group:{id:"",doors:[],schedule:[]}}),"main"),o=[this.t("group"),this.t("members"),this.t("doors"),this.t("hours")],r=h=>h.doors.map(g=>this.site.nameOf("doors",g)),n=h=>h.doors.length?Rt(this.site,h.schedule):"",d=this.groups??[],a=()=>R("groups",o,d.map(h=>[h.id,h.members,r(h).join("; "),n(h)])),{group:l,holiday:m}=this.editing??{};return p`<div class="stack">
      ${this.alert()}
      ${this.groups?.length===0?E("account-multiple-outline",this.t("noGroups"),this.t("noGroupsAdvice"),e):c}
      ${d.length?p`<div class="bar centred"><h2>${this.t("groups")}</h2><span class="gap"></span>${e}${b(this.t("download"),"download",a)}</div>
            ${T(o,d.map(h=>[O(h.id,t({group:h})),h.members,Jt(r(h)),n(h)]))}`:c}
      <div class="bar centred">
        <h2>${this.t("holidays")}</h2><span class="gap"></span>
        ${b(this.t("addHoliday"),"plus",t({holiday:{id:"",from:"",to:"",yearly:!1}}))}
      </div>
      ${this.holidays.length?T([this.t("name"),this.t("from"),this.t("to"),""],this.holidays.map(h=>[O(h.id,t({holiday:h})),h.from,h.to,h.yearly?this.t("yearly"):""])):p`<p class="quiet">${this.t("holidaysAdvice")}</p>`}
      ${l?p`<tapgate-group .site=${this.site} .group=${l} .others=${d} @closed=${t()}></tapgate-group>`:c}
      ${m?p`<tapgate-holiday .site=${this.site} .holiday=${m} .others=${this.holidays} @closed=${t()}></tapgate-holiday>`:c}
    </div>`}};u([f()],rt.prototype,"groups",2),u([f()],rt.prototype,"holidays",2),u([f()],rt.prototype,"editing",2),rt=u([w("tapgate-groups")],rt);var it=class extends C{constructor(){super(...arguments);this.others=[]}heading(){return this.group.id||this.t("addGroup")}content(){let t=this.site.bridge.doors.map(e=>[e.id,e.name]);return p`${this.group.id?c:y(this.t("name"),"id","",{required:!0})}
      ${t.length?K(this.t("opens"),"doors",t,this.group.doors):p`<p class="quiet">${this.t("noDoorsAdvice")}</p>`}
      <h3>${this.t("hours")}</h3>
      <tapgate-schedule .site=${this.site} .value=${this.initialHours}></tapgate-schedule>`}get initialHours(){return this.schedule?.value??this.group.schedule}async submit(t){let e=this.group.id||_(t,"id");if(!this.group.id&&os(e,this.others))throw new Error(this.t("nameTaken"));return await this.site.call("group/set",{group:{id:e,doors:gt(t,"doors"),schedule:this.schedule.value}}),!0}removal(){let t=()=>this.site.call("group/remove",{group:this.group.id});return this.group.id?{warning:this.t("removeGroupWarning"),remove:t}:void 0}};u([$({attribute:!1})],it.prototype,"group",2),u([$({attribute:!1})],it.prototype,"others",2),u([Et("tapgate-schedule")],it.prototype,"schedule",2),it=u([w("tapgate-group")],it);var vt=class extends C{constructor(){super(...arguments);this.others=[]}heading(){return this.holiday.id||this.t("addHoliday")}content(){let{id:t,from:e,to:o,yearly:r}=this.holiday;return p`${t?c:y(this.t("name"),"id","",{required:!0})}
      <div class="pair">
        ${y(this.t("from"),"from",e,{type:"date",required:!0})}
        ${y(this.t("lastDay"),"to",o,{type:"date"})}
      </div>
      ${j(this.t("yearly"),"yearly",r)}`}async submit(t){let e=this.holiday.id||_(t,"id");if(!this.holiday.id&&os(e,this.others))throw new Error(this.t("nameTaken"));let o=S({id:e,from:_(t,"from"),to:_(t,"to"),yearly:t.has("yearly")});return await this.site.call("holiday/set",{holiday:o}),!0}removal(){let t=()=>this.site.call("holiday/remove",{holiday:this.holiday.id});return this.holiday.id?{warning:this.t("removeHolidayWarning"),remove:t}:void 0}};u([$({attribute:!1})],vt.prototype,"holiday",2),u([$({attribute:!1})],vt.prototype,"others",2),vt=u([w("tapgate-holiday")],vt);var rs=["access_granted","access_denied"],is=["door_forced","door_held_open","door_tampered","reader_paused","clock_doubted","wallet_mismatch"],ns=["attendance_marked","attendance_corrected","visit_started","visit_ended"],as=["person_added","person_changed","person_removed","people_imported","card_enrolled","group_changed","group_removed","holiday_changed","lesson_changed","lessons_imported"],ds={main:[...rs,...is,...ns,...as,"door_unlocked","door_mode_changed","wallet_changed"],access:rs,denied:["access_denied"],alarms:is,attendance:ns,changes:as,everything:[]},ve=100,js=500,ls=1e5,Gs=/^([0-9a-f]{2}[ :-]?){4,10}$/i,nt=class extends x{constructor(){super(...arguments);this.filters={kind:"main",door:"",who:"",from:"",to:""};this.request={};this.latest=[]}async load(){let{kind:t,door:e,who:o,from:r,to:n}=this.filters,d=S({types:ds[t],door:e,from:r,to:n,...await this.someone(o)}),a=await this.search(d,ve);return()=>{[this.request,this.page,this.error]=[d,a,""];for(let l of this.latest)this.add(l)}}async someone(t){if(!t)return{};let{people:e}=await this.site.call("person/list",{search:t,limit:50}),o=n=>[n.id,n.name].some(d=>d.toLowerCase()===t.toLowerCase()),r=e.find(o)??e[0];return!r&&Gs.test(t)?{uid:t.replace(/[ :-]/g,"").toUpperCase()}:{person:r?.id??t}}async search(t,e,o){let r={events:[],before:o??null};do{let n=Math.min(e-r.events.length,500),d=await this.site.call("events/search",{...t,...S({before:r.before}),limit:n});r.events.push(...d.events),r.before=d.before}while(r.before&&r.events.length<e);return r}onEvent(t){this.latest=[...this.latest.slice(-ve),t],t.type!=="person_removed"?this.add(t):(this.latest=[],this.reloadSoon())}add(t){let{types:e=[],from:o="",to:r="9",...n}=this.request,d=this.site.clock.date(t.time),a=Object.entries(n).every(([g,v])=>t[g]===v);if(!(this.page&&a&&o<=d&&d<=r&&(!e.length||e.includes(t.type))))return;let l=this.page.events.filter(g=>g.seq!==t.seq),m=[t,...l].sort((g,v)=>v.seq-g.seq),h=m.slice(0,Math.max(js,l.length));this.page={events:h,before:h.length<m.length?h.at(-1)?.seq??null:this.page.before}}render(){let t=l=>m=>{this.filters={...this.filters,[l]:m.trim()},this.reloadSoon()},{kind:e,door:o}=this.filters,r=this.site.bridge.doors.map(l=>[l.id,l.name]),n=[this.t("time"),this.t("event"),this.t("who"),this.t("place"),this.t("details"),""],d=l=>l.type==="access_denied"?O(this.t("why"),()=>{this.asked=l}):"",a=this.page?.events??[];return p`<div class="stack">
      ${this.alert()}
      <div class="bar">
        ${A(this.t("show"),"kind",e,Object.keys(ds).map(l=>[l,this.site.word("log",l)]),t("kind"))}
        ${A(this.t("door"),"door",o,[["",this.t("all")],...r],t("door"))}
        ${y(this.t("who"),"who","",{type:"search",hint:this.t("searchHint"),onChange:t("who")})}
        ${y(this.t("from"),"from","",{type:"date",onChange:t("from")})}
        ${y(this.t("to"),"to","",{type:"date",onChange:t("to")})}
        <span class="gap"></span>${b(this.t("download"),"download",()=>this.attempt(()=>this.download()))}
      </div>
      ${a.length?T(n,a.map(l=>[...this.row(l),d(l)])):c}
      ${this.page&&!a.length?E("history",this.t("noEvents"),this.t("noEventsAdvice")):c}
      ${this.page?.before?p`<div>${b(this.t("older"),"chevron-down",()=>this.attempt(()=>this.loadOlder()))}</div>`:c}
      ${this.asked?p`<tapgate-why .site=${this.site} .event=${this.asked} @closed=${()=>{this.asked=void 0}}></tapgate-why>`:c}
    </div>`}row(t){let{site:e}=this,o=t.door?e.nameOf("doors",t.door):t.room?e.nameOf("rooms",t.room):e.nameOf("readers",t.reader),r=["reason","status","mode","flag","operation","by"].map(l=>e.word(l,t[l])),n=[t.lesson_name??t.lesson??t.holiday??t.group,t.note],d=t.erased?this.t("erased"):t.name??t.person??t.uid??"",a=[...r,...n].filter(Boolean).join(" · ");return[e.clock.stamp(t.time),e.word("event",t.type),d,o,a]}async loadOlder(){let{events:t,before:e}=await this.search(this.request,ve,this.page?.before);this.page={events:[...this.page?.events??[],...t],before:e}}async download(){let{events:t,before:e}=await this.search(this.request,ls),o=t.reverse().map(r=>[...this.row(r),mt(r.uid??"")]);if(R("log",["time","event","who","place","details","uid"],o),e)throw new Error(this.t("cutShort",{count:ls}))}};u([f()],nt.prototype,"filters",2),u([f()],nt.prototype,"page",2),u([f()],nt.prototype,"asked",2),nt=u([w("tapgate-log")],nt);var at=class extends C{constructor(){super(...arguments);this.groups=[]}async load(){let{door:t,uid:e,direction:o}=this.event,r=await this.site.call("access/explain",S({door:t,uid:e,direction:o})),n=await this.site.all("group/list","groups");return()=>{[this.today,this.groups]=[r,n.filter(d=>r?.groups.includes(d.id))]}}heading(){return this.t("why")}action(){return this.today?.reason==="anti_passback"?this.t("forgive"):void 0}async submit(){return await this.site.call("door/forgive",{door:this.event.door,person:this.today?.person}),!0}content(){let{site:t,event:e,today:o}=this,r=t.nameOf("doors",e.door),n=d=>d.doors.includes(e.door??"")?Rt(t,d.schedule):this.t("never");return p`<p class="quiet">${e.name??""} ${e.uid} · ${r} · ${t.clock.stamp(e.time)}</p>
      <h3>${t.word("reason",e.reason)}</h3>
      <p>${t.word("why",e.reason)}</p>
      ${this.groups.length?T([this.t("group"),this.t("opensDoor",{door:r})],this.groups.map(d=>[d.id,n(d)])):c}
      ${o?p`<p class="notice">${o.granted?this.t("nowGranted"):this.t("nowDenied",{reason:t.word("reason",o.reason)})}</p>`:c}`}};u([$({attribute:!1})],at.prototype,"event",2),u([f()],at.prototype,"today",2),u([f()],at.prototype,"groups",2),at=u([w("tapgate-why")],at);var ps=24*1024,Fs=200,Vs=200,dt=class extends C{constructor(){super(...arguments);this.kind="people";this.runs=0;this.running=Promise.resolve()}disconnectedCallback(){super.disconnectedCallback(),this.runs++,this.upload&&this.site.call("import/cancel",{upload:this.upload}).catch(()=>{})}heading(){return this.t(this.kind==="people"?"importPeople":"importLessons")}action(){let{state:t,added:e=0,changed:o=0,removed:r=0}=this.preview??{};return t==="done"&&e+o+r?this.t("import"):void 0}content(){let t=this.kind==="people",e=(n,d)=>[["",this.t("automatic")],...d.map(a=>[a,this.site.word(n,a)])],o=this.site.bridge.rooms.map(n=>[n.id,n.name]),r=this.site.bridge.doors.map(n=>[n.id,n.name]);return p`<p class="quiet">${this.t(t?"importPeopleAdvice":"importLessonsAdvice")}</p>
      <div class="stack" @change=${this.onChange}>
        <label class="field"><span>${this.t("file")}</span><input type="file" name="file"></label>
        <details>
          <summary>${this.t("options")}</summary>
          <div class="pair">
            ${t?A(this.t("cardNumbers"),"cards","",e("cards",["hex","decimal-be","decimal-le"])):c}
            ${A(this.t("dates"),"dates","",e("dates",["dmy","mdy","ymd"]))}
            ${y(this.t("encoding"),"encoding","",{hint:this.t("automatic")})}
            ${y(this.t("sheet"),"sheet","",{hint:this.t("automatic")})}
            ${t?A(this.t("relayDoor"),"door","",[["",this.t("automatic")],...r]):A(this.t("room"),"room","",[["",this.t("automatic")],...o])}
            ${t?c:y(this.t("group"),"group","",{hint:this.t("automatic")})}
          </div>
          <fieldset>
            ${t?j(this.t("skipBadCards"),"skip_bad_cards",!1):j(this.t("skipOtherRooms"),"skip_other_rooms",!1)}
            ${j(this.t(t?"eraseMissing":"removeMissing"),"remove_missing",!1)}
          </fieldset>
        </details>
      </div>
      ${this.progress===void 0?c:p`<progress aria-label=${this.t("import")} .value=${this.progress}></progress>`}
      <div class="stack" role="status">${this.preview?this.report(this.preview):c}</div>`}report(t){let{added:e,changed:o,removed:r,unchanged:n,report:d}=t,a=h=>(Array.isArray(h)?h.join(", "):String(h??""))||"–",l=({kind:h,fields:g={}})=>Object.entries(g).filter(([v])=>h==="changed"||v!=="name").map(([v,{from:k,to:N}])=>`${this.site.word("column",v)}: ${h==="added"?"":`${a(k)} → `}${a(N)}`).join("; "),m=d.filter(h=>!h.text);return p`<h3>${t.state==="done"?this.t("importCounts",{added:e,changed:o,removed:r,unchanged:n}):this.t("importRefused")}</h3>
      ${d.map(({kind:h,row:g,text:v})=>v?p`<p class=${h==="note"?"notice":"alert"}>${g?this.t("row",{row:g}):""} ${v}</p>`:c)}
      ${m.length?T([this.t("name"),this.t("change"),this.t("details")],m.map(h=>[h.name,this.site.word("change",h.kind),l(h)])):c}
      ${t.more?p`<p class="quiet">${this.t("andMore")}</p>`:c}`}onChange(t){let e=t.target.name==="file",[o,r]=[new FormData(this.form),++this.runs],n=o.get("file");this.preview=void 0,this.running=this.running.then(()=>this.attempt(async()=>{if(e&&(this.upload=void 0),!n.name||r!==this.runs)return;this.upload??=await this.send(n);let d=await this.run(o,!0);r===this.runs&&(this.preview=d)}).finally(()=>{this.progress=void 0}))}async submit(t){return this.action()?(this.preview=await this.run(t,!1).finally(()=>{this.progress=void 0}),this.preview.state==="done"):!1}async send(t){let e;for(let o=0;o<(t.size||1)&&this.isConnected;o+=ps){this.progress=o/(t.size||1);let r=new Uint8Array(await t.slice(o,o+ps).arrayBuffer()),n=btoa(String.fromCharCode(...r));({upload:e}=await this.site.call("import/upload",{upload:e,offset:o,data:n}))}return e}async run(t,e){let{upload:o,kind:r}=this,n=["cards","dates","encoding","sheet","room","group"].map(l=>[l,_(t,l)]),d=["skip_bad_cards","skip_other_rooms","remove_missing"].map(l=>[l,t.has(l)]),a=_(t,"door")&&[_(t,"door")];for(await this.site.call("import/start",S({upload:o,kind:r,dry_run:e,doors:a,...Object.fromEntries([...n,...d])}));;){let l=await this.site.call("import/status",{upload:o,limit:Vs});if(l.message)throw new Error(l.message);if(l.state!=="running")return l;this.progress=(l.done??0)/(l.total||1),await new Promise(m=>setTimeout(m,Fs))}}};u([$()],dt.prototype,"kind",2),u([f()],dt.prototype,"preview",2),u([f()],dt.prototype,"progress",2),dt=u([w("tapgate-import")],dt);var zs=60,X=class extends C{constructor(){super(...arguments);this.groups=[]}disconnectedCallback(){super.disconnectedCallback(),this.stopEnrolling()}get current(){return this.saved??this.person}heading(){return this.current?.name??this.t("addPerson")}content(){let{person:t}=this,o=[...new Set([...this.groups.map(n=>n.id),...t?.groups??[]])].map(n=>[n,n]),r=(n,d)=>y(n,d,t?.[d],{type:t?.[d]?.includes("T")?"text":"date"});return p`<div class="pair">
        ${y(this.t("name"),"name",t?.name,{required:!0})}
        ${this.current?c:y(this.t("id"),"id","",{hint:this.t("optional")})}
      </div>
      ${o.length?K(this.t("groups"),"groups",o,t?.groups??[]):c}
      ${y(this.t("newGroup"),"groups","",{hint:this.t("optional")})}
      <div class="pair">
        ${r(this.t("validFrom"),"valid_from")} ${r(this.t("validUntil"),"valid_until")}
        ${y(this.t("uses"),"uses",t?.uses,{type:"number",hint:this.t("noLimit")})}
      </div>
      ${j(this.t("enabled"),"enabled",t?.enabled??!0)}
      <h3>${this.t("cards")}</h3>
      ${this.cards()}`}cards(){let{cards:t=[],lost_cards:e=[]}=this.current??{},o=(a,l)=>a.filter(m=>m!==l),r=a=>()=>this.attempt(()=>this.merge(a)),n=this.site.bridge.readers.map(a=>[a.id,a.name]),d=(a,l)=>p`<div class="bar centred">
      <span>${a} ${l?p`<span class="chip">${this.t("lost")}</span>`:c}</span>
      <span class="gap"></span>
      ${l?O(this.t("found"),r({cards:[...t,a]})):O(this.t("reportLost"),r({lost_cards:[...e,a]}))}
      ·
      ${O(this.t("takeAway"),r({cards:o(t,a),lost_cards:o(e,a)}))}
    </div>`;return p`${t.map(a=>d(a,!1))} ${e.map(a=>d(a,!0))}
      <div class="bar">
        ${A(this.t("reader"),"reader",n[0]?.[0]??"",n)}
        ${this.enrolment?b(this.t("stop"),"stop",()=>this.stopEnrolling()):b(this.t("enrol"),"credit-card-wireless-outline",()=>this.enrol())}
        ${y(this.t("typeCard"),"card","",{hint:"302D6303"})}
      </div>
      <div role="status">
        ${this.enrolment?p`<p class="notice">${this.t("tapNow",{reader:this.site.nameOf("readers",this.enrolment.reader)})}</p>`:c}
      </div>`}async submit(t){let[e,o]=[_(t,"card"),_(t,"uses")],r={name:_(t,"name"),groups:gt(t,"groups").filter(n=>n.trim()),valid_from:_(t,"valid_from")||null,valid_until:_(t,"valid_until")||null,enabled:t.has("enabled"),...o===(this.sentUses??String(this.person?.uses??""))?{}:{uses:o?Number(o):null},...e?{cards:[...this.current?.cards??[],e]}:{}};if(this.current)await this.merge(r);else{let n={...S({id:_(t,"id")}),...r};this.saved=(await this.site.call("person/add",{person:n})).person}return this.sentUses=o,!0}removal(){let{current:t}=this;return t&&{warning:this.t("eraseWarning",{name:t.name}),remove:()=>this.site.call("person/remove",{person:t.id})}}async merge(t){let e={person:{id:this.current?.id,...t},merge:!0};this.saved=(await this.site.call("person/set",e)).person}async enrol(){if(!this.form.reportValidity())return;let t=new FormData(this.form);await this.attempt(async()=>{this.current||await this.submit(t);let e={id:`panel-${Math.random().toString(36).slice(2)}`,reader:_(t,"reader")},o={person:this.current?.id,reader:e.reader,wait:zs};this.enrolment=e;try{await this.site.call("person/enrol",o,e.id),await this.merge({})}catch(r){if(this.enrolment)throw r}finally{this.enrolment=void 0}})}stopEnrolling(){this.enrolment&&this.site.call("card/cancel",{request_id:this.enrolment.id}).catch(()=>{}),this.enrolment=void 0}};u([$({attribute:!1})],X.prototype,"person",2),u([$({attribute:!1})],X.prototype,"groups",2),u([f()],X.prototype,"saved",2),u([f()],X.prototype,"enrolment",2),X=u([w("tapgate-person")],X);var Ws=50,Ks=["id","name","cards","lost_cards","groups","valid_from","valid_until","enabled","uses"],Ys=/^([0-9a-f]{2}[:-]?){4,10}$/i,Z=class extends x{constructor(){super(...arguments);this.groups=[];this.hasMore=!1;this.follows=/^(person|people|group)_/;this.search="";this.group="";this.trail=[]}async load(){let t=S({group:this.group,after:this.trail.at(-1),limit:Ws}),e=n=>this.site.call("person/list",{...t,...n}),o=await e(S({search:this.search}));!o.people.length&&Ys.test(this.search)&&(o=await e({uid:this.search}).catch(()=>o));let r=await this.site.all("group/list","groups");return()=>{[this.people,this.hasMore,this.groups]=[o.people,o.more,r]}}render(){let t=[b(this.t("addPerson"),"plus",()=>this.edit("new"),"main"),b(this.t("import"),"upload",()=>this.edit("import"))],e=this.people?.length===0&&!(this.search||this.group||this.trail.length);return p`<div class="stack">
      ${this.alert()}
      ${e?E("account-group-outline",this.t("noPeople"),this.t("noPeopleAdvice"),t):this.list(t)}
      ${this.dialog()}
    </div>`}list(t){let e=this.groups.map(d=>[d.id,d.id]),o=d=>{d(),this.trail=[],this.reloadSoon()},r=d=>{this.trail=d,this.reload()},n=[this.t("name"),this.t("id"),this.t("cards"),this.t("groups"),this.t("limits")];return p`<div class="bar">
        ${y(this.t("search"),"search","",{type:"search",hint:this.t("searchHint"),onChange:d=>o(()=>{this.search=d.trim()})})}
        ${A(this.t("group"),"group",this.group,[["",this.t("all")],...e],d=>o(()=>{this.group=d}))}
        <span class="gap"></span>
        ${t} ${b(this.t("download"),"download",()=>this.attempt(()=>this.download()))}
      </div>
      ${this.people?.length?T(n,this.people.map(d=>this.row(d))):c}
      ${this.people?.length===0?p`<p class="quiet">${this.t("noMatch")}</p>`:c}
      ${Zt(this.site,this.trail,this.hasMore?this.people?.at(-1)?.id:void 0,r)}`}row(t){let e=t.lost_cards.map(r=>`${r} (${this.t("lost")})`),o=[t.enabled?"":this.t("reason_disabled"),t.valid_from&&this.t("fromWhen",{when:t.valid_from.replace("T"," ")}),t.valid_until&&this.t("untilWhen",{when:t.valid_until.replace("T"," ")}),t.uses===null?"":this.t("usesLeft",{count:t.uses})];return[O(t.name,()=>this.edit(t)),t.id,[...t.cards,...e].join(", ")||p`<span class="quiet">${this.t("noCard")}</span>`,Jt(t.groups),o.filter(Boolean).join(", ")]}edit(t){this.editing=t}dialog(){let t=()=>{this.editing=void 0,this.reload()};if(this.editing==="import")return p`<tapgate-import .site=${this.site} kind="people" @closed=${t}></tapgate-import>`;let e=this.editing==="new"?void 0:this.editing;return this.editing?p`<tapgate-person .site=${this.site} .person=${e} .groups=${this.groups} @closed=${t}></tapgate-person>`:c}async download(){let t=await this.site.all("person/list","people",S({search:this.search,group:this.group})),e=r=>r.map(mt).join("; "),o=t.map(r=>[r.id,r.name,e(r.cards),e(r.lost_cards),r.groups.join("; "),r.valid_from,r.valid_until,r.enabled,r.uses]);R("people",Ks,o)}};u([f()],Z.prototype,"people",2),u([f()],Z.prototype,"groups",2),u([f()],Z.prototype,"hasMore",2),u([f()],Z.prototype,"editing",2),Z=u([w("tapgate-people")],Z);var ye=["present","late","excused","absent"],Xs=31;function be(i){return typeof i=="number"?`${Math.round(i*100)}%`:"–"}var lt=class extends M{constructor(){super(...arguments);this.days=[]}render(){return p`<ol tabindex="0" aria-label=${this.site.t("byDay")}>${this.days.slice(-Xs).map(t=>this.day(t))}</ol>
      <ul>${ye.map(t=>p`<li><i class=${t}></i>${this.site.word("status",t)}</li>`)}</ul>`}day(t){let e=ye.map(o=>`${this.site.word("status",o)} ${t[o]}`).join(", ");return p`<li title=${e}>
      <b>${be(t.rate)}</b>
      <div class="bar" role="img" aria-label=${e}>
        ${ye.map(o=>t[o]?p`<i class=${o} style=${Qt({flex:Number(t[o])})}></i>`:c)}
      </div>
      <small>${String(t.date).slice(5)}</small>
    </li>`}};lt.styles=[Kt,L`
      ol, ul { display: flex; margin: 0; padding: 0; list-style: none; font-size: 12px; }
      ol { gap: 6px; overflow-x: auto; }
      ol li { display: grid; flex: 1 0 40px; max-width: 72px; gap: 4px; text-align: center; }
      .bar { display: flex; flex-direction: column-reverse; gap: 1px; height: 120px; border-radius: 6px; overflow: hidden; }
      small { color: var(--secondary-text-color); font-size: inherit; }
      i { display: block; background-color: var(--mark); }
      .late { background-image: radial-gradient(#0006 1px, transparent 1.5px); background-size: 6px 6px; }
      .excused { background-image: repeating-linear-gradient(0deg, #fff5 0 1px, transparent 0 5px); }
      .absent { background-image: repeating-linear-gradient(45deg, #fff6 0 2px, transparent 0 7px); }
      ul { flex-wrap: wrap; gap: 4px 16px; margin-top: 12px; }
      ul li { display: flex; align-items: center; gap: 6px; }
      ul i { width: 14px; height: 14px; border-radius: 3px; }
    `],u([$({attribute:!1})],lt.prototype,"site",2),u([$({attribute:!1})],lt.prototype,"days",2),lt=u([w("tapgate-chart")],lt);var cs=["present","late","absent","excused"],Zs=27*864e5;function Js(i,s){let[t,e]=[Number(i.present)+Number(i.late),Number(i.absent)+s];return s?{...i,absent:e,rate:t/(t+e)}:i}var G=class extends x{constructor(){super(...arguments);this.date="";this.days=[];this.follows=/^(attendance|lesson|person|people|holiday)/;this.lesson=""}async load(){let{time:t}=await this.site.call("bridge/ping"),e=this.date||this.site.clock.date(t),{sittings:o}=await this.site.call("lesson/calendar",{from:e,to:e}),r=o.find(l=>l.lesson===this.lesson)??o.find(l=>l.ends>t)??o.at(-1),n=new Date(Date.parse(e)-Zs).toISOString().slice(0,10),[d,a]=await Promise.all([r&&this.site.call("attendance/register",{lesson:r.lesson,date:e}),r?this.site.all("attendance/report","rows",{from:n,to:e,by:"day",group:r.group}):[]]);return()=>{[this.date,this.sittings,this.register,this.days]=[e,o,d,a],this.lesson=r?.lesson??this.lesson}}render(){let{clock:t}=this.site,e=(this.sittings??[]).map(r=>[r.lesson,`${t.time(r.starts)} ${r.name} · ${r.group} · ${this.site.nameOf("rooms",r.room)}`]),o=(r,n)=>{[this.date,this.lesson]=[r||this.date,n],r&&this.reload()};return p`<div class="stack">
      ${this.alert()}
      <div class="bar">
        ${y(this.t("date"),"date",this.date,{type:"date",onChange:r=>o(r,this.lesson)})}
        ${e.length?A(this.t("lesson"),"lesson",this.lesson,e,r=>o(this.date,r)):c}
        <span class="gap"></span>${this.register?this.actions(this.register):c}
      </div>
      ${this.register?this.sheet(this.register):c}
      ${this.sittings?.length===0?E("clipboard-list-outline",this.t("noLessonsThen"),this.t("noLessonsThenAdvice")):c}
    </div>`}actions({lesson:t,marks:e}){let{lesson:o,date:r,cancelled:n}=t,d=()=>this.attempt(()=>this.site.call("lesson/cancel",{lesson:o,date:r,cancelled:!n})),a=["date","lesson","person","name","status","tapped_at","note"],l=()=>e.map(m=>[r,t.name,m.person,m.name,m.status,m.tapped_at&&this.site.clock.stamp(m.tapped_at),m.note]);return[b(this.t(n?"restoreLesson":"cancelLesson"),"",d),b(this.t("download"),"download",()=>R(`register-${r}`,a,l()))]}sheet({lesson:t,marks:e,outages:o}){let{clock:r}=this.site,n=g=>()=>{this.editing=g,g||this.reload()},d=({tapped_at:g,tapped:v,status:k})=>g&&`${r.time(g)}${v===k?"":` (${this.site.word("status",v)})`}`,a=({note:g,by:v,corrected:k})=>[g,k&&v&&`— ${v}`].filter(Boolean).join(" "),l=e.filter(g=>g.status==="expected").length,m=this.days.map(g=>g.date===t.date?Js(g,l):g),h=[...new Set([...cs,...e.map(g=>g.status)])].map(g=>p`<span class="bar centred"><b>${e.filter(v=>v.status===g).length}</b> ${ue(this.site,g)}</span>`);return p`${t.cancelled?p`<p class="notice">${this.t("isCancelled")}</p>`:c}
      ${o.map(({reader:g,from:v,to:k})=>{let N=g?this.site.nameOf("readers",g):this.site.bridge.name;return p`<p class="notice">${this.t("outage",{what:N,from:r.time(v,!0),to:r.time(k,!0)})}</p>`})}
      ${this.days.length?p`<section class="sheet padded stack">
              <h3>${this.t("lastWeeks",{group:t.group})}</h3>
              <tapgate-chart .site=${this.site} .days=${m}></tapgate-chart>
            </section>`:c}
      <div class="bar centred">${h}</div>
      ${e.length?T([this.t("name"),this.t("status"),this.t("tapped"),this.t("note")],e.map(g=>[O(g.name,n(g)),ue(this.site,g.status),d(g),a(g)])):p`<p class="quiet">${this.t("noPupils",{group:t.group})}</p>`}
      ${e.length?p`<p class="quiet">${this.t("correctAdvice")}</p>`:c}
      ${this.editing?p`<tapgate-mark .site=${this.site} .mark=${this.editing} .sitting=${t} @closed=${n()}></tapgate-mark>`:c}`}};u([f()],G.prototype,"date",2),u([f()],G.prototype,"sittings",2),u([f()],G.prototype,"register",2),u([f()],G.prototype,"days",2),u([f()],G.prototype,"editing",2),G=u([w("tapgate-register")],G);var yt=class extends C{heading(){return this.mark.name}content(){let s=[...cs,"as_tapped"].map(e=>[e,this.site.word("status",e)]),t=this.mark.corrected?this.mark.status:"as_tapped";return p`<p class="quiet">${this.sitting.name}, ${this.site.clock.shortDay(this.sitting.date)}</p>
      ${K(this.t("status"),"status",s,[t],"radio")}
      ${y(this.t("note"),"note",this.mark.note)}`}async submit(s){let{lesson:t,date:e}=this.sitting,o=S({person:this.mark.person,status:_(s,"status"),note:_(s,"note")});return await this.site.call("attendance/mark",{lesson:t,date:e,...o}),!0}};u([$({attribute:!1})],yt.prototype,"mark",2),u([$({attribute:!1})],yt.prototype,"sitting",2),yt=u([w("tapgate-mark")],yt);var Qs=200,to=["tapped_at","from","to","tapped_in","tapped_out"],eo=["person","corrected","visit","tapped_in","tapped_out","unavailable_seconds"],so=["person","day","lesson","group","mark"].map(i=>`attendance_${i}`),oo=["person","day","visit"].map(i=>`visit_${i}`),F=class extends x{constructor(){super(...arguments);this.filters={from:"",to:"",kind:"",group:""};this.days=[];this.trail=[];this.lessons=[]}get kinds(){let{rooms:t}=this.site.bridge,e=t.some(r=>!r.has_lessons);return[...!e||t.some(r=>r.has_lessons)?so:[],...e?oo:[]]}request(){let{from:t,to:e,kind:o,group:r}=this.filters,[n,d]=o.split("_"),a=d==="mark"||d==="visit";return[`${n}/report`,S({from:t,to:e,by:!a&&d,group:n==="attendance"&&r})]}async load(){if(!this.groups){let n=await this.site.today();this.filters={from:`${n.slice(0,8)}01`,to:n,kind:this.kinds[0]??"",group:""},this.lessons=await this.site.all("lesson/list","lessons"),this.groups=await this.site.all("group/list","groups")}let[t,e]=this.request();if(!(e.from&&e.to&&e.from<=e.to))return;let o=await this.site.call(t,{...e,limit:Qs,after:this.trail.at(-1)}),r=t==="visit/report"?[]:await this.site.all(t,"rows",{...e,by:"day"});return()=>{[this.page,this.days]=[o&&{...o,rows:this.withGroups(o.rows)},r]}}render(){let t=m=>h=>{this.filters={...this.filters,[m]:h},this.trail=[],this.reloadSoon()},e=m=>{this.trail=m,this.reload()},{from:o,to:r,kind:n,group:d}=this.filters,a=(this.groups??[]).map(m=>[m.id,m.id]),l=()=>{this.editing=void 0,this.reload()};return p`<div class="stack">
      ${this.alert()}
      <div class="bar">
        ${A(this.t("report"),"kind",n,this.kinds.map(m=>[m,this.site.word("report",m)]),t("kind"))}
        ${y(this.t("from"),"from",o,{type:"date",onChange:t("from")})}
        ${y(this.t("to"),"to",r,{type:"date",onChange:t("to")})}
        ${n.startsWith("visit")?c:A(this.t("group"),"group",d,[["",this.t("all")],...a],t("group"))}
        <span class="gap"></span>
        ${this.page?.rows.length?b(this.t("download"),"download",()=>this.attempt(()=>this.download()),"main"):c}
      </div>
      ${this.days.length?p`<tapgate-chart class="sheet padded" .site=${this.site} .days=${this.days}></tapgate-chart>`:c}
      ${this.page?.rows[0]?this.table(this.page.rows,Object.keys(this.page.rows[0])):c}
      ${Zt(this.site,this.trail,this.page?.more?this.page.after:void 0,e)}
      ${this.page?.rows.length===0?E("chart-bar",this.t("noRows"),this.t("noRowsAdvice")):c}
      ${this.editing?p`<tapgate-visit .site=${this.site} .visit=${this.editing} @closed=${l}></tapgate-visit>`:c}
    </div>`}withGroups(t){if(this.filters.kind!=="attendance_lesson")return t;let e=new Map(this.lessons.map(o=>[o.id,o.group]));return t.map(({lesson:o,name:r,...n})=>({lesson:o,name:r,group:e.get(String(o))??o,...n}))}table(t,e){let o=t.some(a=>a.unsure||a.unavailable_seconds),r=[...eo,...e.includes("name")&&!e.includes("date")?["lesson"]:[]],n=e.filter(a=>a==="unsure"||a==="unavailable_seconds"?o:!r.includes(a)),d=(a,l)=>l==="name"&&a.visit?O(String(a.name),()=>{this.editing=a}):l==="rate"?be(a.rate):l==="status"||l==="flag"?this.site.word(l,a[l]):this.plain(a,l);return p`${T(n.map(a=>this.site.word("column",a)),t.map(a=>n.map(l=>d(a,l))))}
      ${o?p`<p class="quiet">${this.t("unsureAdvice")}</p>`:c}`}plain(t,e){let o=t[e];return e==="rate"&&o!==null?Math.round(1e3*Number(o))/10:o&&to.includes(e)?this.site.clock.stamp(String(o)):o}async download(){let[t,e]=this.request(),o=this.withGroups(await this.site.all(t,"rows",e)),r=Object.keys(o[0]??{}),{kind:n,from:d,to:a}=this.filters;R(`${n}-${d}-${a}`,r.map(l=>l==="rate"?"rate %":l),o.map(l=>r.map(m=>this.plain(l,m))))}};u([f()],F.prototype,"filters",2),u([f()],F.prototype,"page",2),u([f()],F.prototype,"days",2),u([f()],F.prototype,"groups",2),u([f()],F.prototype,"editing",2),F=u([w("tapgate-reports")],F);var Nt=class extends C{heading(){return String(this.visit.name)}typed(s){return this.visit[s]?this.site.clock.stamp(String(this.visit[s])).replace(" ","T"):""}content(){let s={type:"datetime-local"};return p`<div class="pair">
        ${y(this.t("from"),"from",this.typed("from").slice(0,16),s)} ${y(this.t("to"),"to",this.typed("to").slice(0,16),s)}
      </div>
      ${y(this.t("note"),"note",this.visit.note)}`}async submit(s){let t=o=>_(s,o)===this.typed(o).slice(0,16)?this.typed(o):_(s,o),e={from:t("from"),to:t("to")};return await this.site.call("visit/correct",S({visit:this.visit.visit,note:_(s,"note"),...e})),!0}};u([$({attribute:!1})],Nt.prototype,"visit",2),Nt=u([w("tapgate-visit")],Nt);var hs=["id","name","room","group","days","from","to","late_after_minutes","valid_from","valid_until","cancelled"],ro={id:"",name:"",group:"",days:[],from:"",to:"",late_after_minutes:5,valid_from:null,valid_until:null,cancelled:[]},V=class extends x{constructor(){super(...arguments);this.groups=[];this.room="";this.follows=/^lessons?_(changed|removed|imported)/}async load(){let t=await this.site.all("lesson/list","lessons"),e=await this.site.all("group/list","groups");return()=>{[this.lessons,this.groups]=[t.sort((o,r)=>o.from.localeCompare(r.from)),e]}}render(){let t=this.site.bridge.rooms.filter(a=>a.has_lessons),e=this.room||t[0]?.id;if(!e)return E("school-outline",this.t("noRooms"),this.t("noRoomsAdvice"));let o=[b(this.t("addLesson"),"plus",()=>this.edit({...ro,room:e}),"main"),b(this.t("import"),"upload",()=>this.edit("import"))],r=this.lessons?.filter(a=>a.room===e)??[],n=Y.filter((a,l)=>l<5||r.some(m=>m.days.includes(a))),d=t.map(a=>[a.id,a.name]);return p`<div class="stack">
      ${this.alert()}
      ${this.lessons?.length===0?E("calendar-blank-outline",this.t("noLessons"),this.t("noLessonsAdvice"),o):p`<div class="bar">
              ${A(this.t("room"),"room",e,d,a=>{this.room=a})}
              <span class="gap"></span>${o}${b(this.t("download"),"download",()=>this.download())}
            </div>
            <div class="week">${n.map(a=>this.day(a,r))}</div>`}
      ${this.dialog()}
    </div>`}day(t,e){let o=({valid_from:r,valid_until:n})=>r||n?p`<span class="quiet">${r} – ${n}</span>`:c;return p`<section class="stack" aria-label=${this.site.word("day",t)}>
      <h3>${this.site.word("day",t)}</h3>
      ${e.filter(r=>r.days.includes(t)).map(r=>p`<button @click=${()=>this.edit(r)}>
            <span class="quiet">${r.from}–${r.to}</span>${r.name}
            <span class="quiet">${r.group}</span>${o(r)}
          </button>`)}
    </section>`}edit(t){this.editing=t,t||this.reload()}dialog(){let t=()=>this.edit();return this.editing==="import"?p`<tapgate-import .site=${this.site} kind="lessons" @closed=${t}></tapgate-import>`:this.editing?p`<tapgate-lesson .site=${this.site} .lesson=${this.editing} .groups=${this.groups} @closed=${t}></tapgate-lesson>`:c}download(){let t=e=>hs.map(o=>e[o]).map(o=>Array.isArray(o)?o.join("; "):o);R("timetable",[...hs],(this.lessons??[]).map(t))}};V.styles=[...x.styles,L`
      .week { display: grid; gap: 12px; grid-template-columns: repeat(auto-fit, minmax(145px, 1fr)); }
      .week section { gap: 8px; }
      .week button {
        display: grid; justify-items: start; gap: 2px; padding: 10px 12px; text-align: start;
        border-color: var(--divider-color); border-inline-start: 4px solid var(--primary-color);
        border-radius: 8px; overflow-wrap: anywhere;
      }
      .week .quiet { font-size: 13px; font-weight: 400; }
    `],u([f()],V.prototype,"lessons",2),u([f()],V.prototype,"groups",2),u([f()],V.prototype,"room",2),u([f()],V.prototype,"editing",2),V=u([w("tapgate-timetable")],V);var bt=class extends C{constructor(){super(...arguments);this.groups=[]}heading(){return this.lesson.name||this.t("addLesson")}content(){let{lesson:t}=this,e=this.site.bridge.rooms.filter(n=>n.has_lessons),o=this.groups.map(n=>n.id),r=Y.map(n=>[n,this.site.word("day",n)]);return p`${y(this.t("name"),"name",t.name,{required:!0})}
      <div class="pair">
        ${y(this.t("group"),"group",t.group,{required:!0,suggestions:o})}
        ${A(this.t("room"),"room",t.room,e.map(n=>[n.id,n.name]))}
      </div>
      ${K(this.t("days"),"days",r,t.days)}
      <div class="pair">
        ${y(this.t("from"),"from",t.from,{type:"time",required:!0})}
        ${y(this.t("to"),"to",fe(t.to),{type:"time",required:!0})}
        ${y(this.t("lateAfter"),"late",t.late_after_minutes,{type:"number",required:!0})}
      </div>
      <div class="pair">
        ${y(this.t("termStarts"),"valid_from",t.valid_from,{type:"date"})}
        ${y(this.t("termEnds"),"valid_until",t.valid_until,{type:"date"})}
      </div>
      ${t.id?p`<p class="quiet">${this.t("lessonAdvice")}</p>`:c}`}async submit(t){let e=_(t,"name"),o=e.toLowerCase().replace(/[^\p{L}\p{N}]+/gu,"-").slice(0,30);if(!t.has("days"))throw new Error(this.t("chooseDay"));let r={id:this.lesson.id||`${o}-${Math.random().toString(36).slice(2,8)}`,name:e,room:_(t,"room"),group:_(t,"group"),days:gt(t,"days"),from:_(t,"from"),to:ge(_(t,"to")),late_after_minutes:Number(_(t,"late")),valid_from:_(t,"valid_from")||null,valid_until:_(t,"valid_until")||null};return await this.site.call("lesson/set",{lesson:r}),!0}removal(){let t=()=>this.site.call("lesson/remove",{lesson:this.lesson.id});return this.lesson.id?{warning:this.t("removeLessonWarning"),remove:t}:void 0}};u([$({attribute:!1})],bt.prototype,"lesson",2),u([$({attribute:!1})],bt.prototype,"groups",2),bt=u([w("tapgate-lesson")],bt);var us=200,io=/^([0-9a-f]{2}[ :-]?){4,10}$/i,pt=class extends x{constructor(){super(...arguments);this.filters={wallet:"",uid:"",from:"",to:""};this.follows=/^wallet_/}async load(){!this.entries&&!this.filters.from&&(this.filters={...this.filters,from:await this.site.today()});let{uid:t}=this.filters;if(t&&!io.test(t))return;let e=await this.site.all("wallet/ledger","entries",S(this.filters),"entry"),o=t?await this.site.all("person/list","people",{uid:t}):[];return()=>{[this.entries,this.holder,this.error]=[e.reverse(),o[0],""]}}render(){let{wallets:t}=this.site.bridge;if(!t.length)return E("wallet-outline",this.t("noWallets"),this.t("noWalletsAdvice"));let e=m=>h=>{this.filters={...this.filters,[m]:h.trim()},this.reloadSoon()},{wallet:o,from:r,to:n}=this.filters,d=t.map(m=>[m.id,m.name]),a=[this.t("time"),this.t("card"),this.t("wallet"),this.t("change"),this.t("amount"),this.t("balance"),this.t("reader")],l=this.entries??[];return p`<div class="stack">
      ${this.alert()}
      <div class="bar">
        ${A(this.t("wallet"),"wallet",o,[["",this.t("all")],...d],e("wallet"))}
        ${y(this.t("card"),"uid","",{hint:"302D6303",onChange:e("uid")})}
        ${y(this.t("from"),"from",r,{type:"date",onChange:e("from")})}
        ${y(this.t("to"),"to",n,{type:"date",onChange:e("to")})}
        <span class="gap"></span>
        ${l.length?b(this.t("download"),"download",()=>this.download(l)):c}
      </div>
      ${this.holder?p`<h2>${this.holder.name}</h2>`:c}
      ${l.length?T(a,l.slice(0,us).map(m=>this.row(m))):c}
      ${l.length>us?p`<p class="quiet">${this.t("downloadForAll")}</p>`:c}
      ${this.entries?.length===0?E("wallet-outline",this.t("noRows"),this.t("noEntriesAdvice")):c}
    </div>`}row(t){let{decimals:e,unit:o}=this.walletOf(t),r=d=>typeof d=="number"?`${(d/10**e).toFixed(e)} ${o??""}`:"",n=t.state==="applied"?"":` (${this.site.word("state",t.state)})`;return[this.site.clock.stamp(String(t.time)),t.uid,this.site.nameOf("wallets",t.wallet),this.site.word("operation",t.operation)+n,r(t.amount),r(t.balance),this.site.nameOf("readers",t.reader)]}walletOf(t){return this.site.bridge.wallets.find(e=>e.id===t.wallet)??{decimals:0,unit:""}}download(t){let e=["entry","time","wallet","uid","reader","operation","state","amount","balance","unit"],o=r=>{let{decimals:n,unit:d}=this.walletOf(r),a=[r.amount,r.balance].map(m=>typeof m=="number"?m/10**n:null),l=this.site.clock.stamp(String(r.time));return[r.entry,l,r.wallet,mt(String(r.uid)),r.reader,r.operation,r.state,...a,d]};R("ledger",e,[...t].reverse().map(o))}};u([f()],pt.prototype,"filters",2),u([f()],pt.prototype,"entries",2),u([f()],pt.prototype,"holder",2),pt=u([w("tapgate-wallets")],pt);var ee={people:I`tapgate-people`,groups:I`tapgate-groups`,doors:I`tapgate-doors`,timetable:I`tapgate-timetable`,register:I`tapgate-register`,reports:I`tapgate-reports`,wallets:I`tapgate-wallets`,log:I`tapgate-log`},no=3e3,U=class extends M{constructor(){super(...arguments);this.narrow=!1;this.chosen="";this.problem="";this.listeners=new Set}connectedCallback(){super.connectedCallback(),this.hasUpdated&&this.subscribe()}disconnectedCallback(){super.disconnectedCallback(),this.hass.connected&&this.subscription?.then(t=>t?.()).catch(()=>{}),this.subscription=void 0}shouldUpdate(t){if((!t.has("hass")||Ye(t.get("hass"),this.hass))&&t.has("hass")&&t.size===1)return!1;this.hass.connected?this.subscription||this.subscribe():this.subscription=void 0,this.style.colorScheme=this.hass.themes.darkMode?"dark":"light";let o=this.bridges?.find(n=>n.entry_id===this.chosen)??this.bridges?.[0],r=!!o?.online&&this.hass.connected;return this.site=o&&new te(this.hass,{...o,online:r},this.listeners),!0}render(){let t=zt(Ot,this.hass.language),e=this.route?.path.split("/")[1]??"",o=Object.keys(ee).includes(e)?e:"people",r=()=>this.dispatchEvent(new Event("hass-toggle-menu",{bubbles:!0,composed:!0}));return p`<header>
        ${this.narrow?p`<button class="menu" aria-label=${t("menu")} @click=${r}><ha-icon icon="mdi:menu"></ha-icon></button>`:c}
        <h1>Tapgate</h1>
        ${(this.bridges?.length??0)>1?this.picker(t("bridge")):c}
        <nav>
          ${Object.keys(ee).map(n=>p`<a href="${this.route?.prefix}/${n}" aria-current=${n===o?"page":"false"}>${t(n)}</a>`)}
        </nav>
      </header>
      <main class="stack">
        ${this.problem?p`<p class="alert" role="alert">${this.problem}</p>`:c}
        ${this.bridges?.length===0?E("lan-connect",t("noBridge"),t("noBridgeAdvice")):c}
        ${this.site?.bridge.online===!1?p`<p class="alert" role="alert">${t("offline")}</p>`:c}
        ${this.site&&Ve(this.site.bridge.entry_id,Ke`<${ee[o]} .site=${this.site}></${ee[o]}>`)}
      </main>`}picker(t){return p`<select aria-label=${t} @change=${o=>{this.chosen=o.target.value}}>
      ${this.bridges?.map(o=>p`<option value=${o.entry_id}>${o.name}</option>`)}
    </select>`}subscribe(){let t={type:"tapgate/subscribe"};this.subscription=this.hass.connection.subscribeMessage(e=>this.take(e),t,{resubscribe:!1}).catch(e=>{this.problem=Ct(e),setTimeout(()=>this.isConnected&&this.hass.connected&&this.subscribe(),no)})}take({bridges:t,entry_id:e,event:o}){if(t&&([this.bridges,this.problem]=[t,""]),o&&e===this.site?.bridge.entry_id)for(let r of this.listeners)r(o)}};U.styles=[Yt,L`
      :host { min-height: 100vh; background: var(--primary-background-color); }
      header {
        position: sticky; top: 0; z-index: 2; display: flex; flex-wrap: wrap; align-items: center;
        gap: 0 16px; padding: 0 16px; border-bottom: 1px solid var(--divider-color);
        background: var(--app-header-background-color); color: var(--app-header-text-color);
      }
      h1 { margin: 0; font-size: 20px; font-weight: 400; line-height: 55px; }
      .menu { padding: 0 8px; border: none; background: none; }
      .menu ha-icon { --mdc-icon-size: 24px; }
      select { color: var(--primary-text-color); }
      nav { display: flex; flex: 1 1 600px; overflow-x: auto; }
      nav a {
        padding: 0 14px; border-bottom: 3px solid transparent; line-height: 52px;
        color: inherit; font-weight: 500; text-decoration: none; white-space: nowrap;
        outline-offset: -4px;
      }
      nav a[aria-current="page"] { border-color: var(--primary-color); }
      main { max-width: 1200px; margin: auto; padding: 20px 16px 48px; }
    `],u([$({attribute:!1})],U.prototype,"hass",2),u([$({type:Boolean})],U.prototype,"narrow",2),u([$({attribute:!1})],U.prototype,"route",2),u([f()],U.prototype,"bridges",2),u([f()],U.prototype,"chosen",2),u([f()],U.prototype,"problem",2),U=u([w("tapgate-panel")],U);export{U as TapgatePanel};
/*! Bundled license information:

@lit/reactive-element/css-tag.js:
  (**
   * @license
   * Copyright 2019 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

@lit/reactive-element/reactive-element.js:
lit-html/lit-html.js:
lit-element/lit-element.js:
@lit/reactive-element/decorators/custom-element.js:
@lit/reactive-element/decorators/property.js:
@lit/reactive-element/decorators/state.js:
@lit/reactive-element/decorators/event-options.js:
@lit/reactive-element/decorators/base.js:
@lit/reactive-element/decorators/query.js:
@lit/reactive-element/decorators/query-all.js:
@lit/reactive-element/decorators/query-async.js:
@lit/reactive-element/decorators/query-assigned-nodes.js:
lit-html/directive.js:
lit-html/directives/repeat.js:
  (**
   * @license
   * Copyright 2017 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

lit-html/is-server.js:
  (**
   * @license
   * Copyright 2022 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

@lit/reactive-element/decorators/query-assigned-elements.js:
lit-html/directives/keyed.js:
  (**
   * @license
   * Copyright 2021 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

lit-html/directive-helpers.js:
lit-html/static.js:
lit-html/directives/live.js:
  (**
   * @license
   * Copyright 2020 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

lit-html/directives/if-defined.js:
lit-html/directives/style-map.js:
  (**
   * @license
   * Copyright 2018 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)
*/
